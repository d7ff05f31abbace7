"""Runs instances times methods, stores each result as it ends, and skips what is already done."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .._base.atomic import require_writable
from .._base.errors import ColoringError, InputError
from .._check.verify import verify
from .._problem.instance import Instance
from .._result.json_file import write_document
from .._result.outcome import status_of
from .executors import Executor, Flag
from .job import Job, Record, Settings, empty_record

_BOUND_FIELDS = ("lower_bound", "lower_bound_source", "bottleneck", "certificate")


def instance_names(paths: Iterable[str]) -> dict[str, str]:
    """Each file under its stem, which names its results."""
    names: dict[str, str] = {}
    for path in paths:
        name = Path(Path(path).name.removesuffix(".gz")).stem
        if os.path.realpath(names.setdefault(name, path)) != os.path.realpath(path):
            raise InputError(f"{path} and {names[name]} would share their result files; rename one")
    return names


def _fingerprint(instance: Instance) -> str:
    digest = hashlib.sha256(json.dumps([str(label) for label in instance.labels]).encode())
    for array in (instance._graph.demands, instance._graph.cosite, instance._graph.edges):
        digest.update(array.astype("<i8").tobytes())
    return digest.hexdigest()


@dataclass
class _Entry:
    """One instance and method: a result file, to which each seed contributes."""

    path: Path
    identity: dict[str, Any]
    record: Record | None = None
    seeds_done: list[int] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)

    @property
    def is_optimal(self) -> bool:
        return self.record is not None and self.record["status"] == "optimal"


class Campaign:
    def __init__(self, folder: Path, settings: Settings) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be created: {error.strerror}") from None
        require_writable(folder / "summary.csv")
        self.folder, self._settings = folder, settings
        self._entries: dict[tuple[str, str], _Entry] = {}

    def add(
        self, name: str, instance: Instance, method: str, solver: str = "bmcp:solve_fast"
    ) -> None:
        settings = self._settings
        identity = {"instance_sha256": _fingerprint(instance), "settings": asdict(settings)}
        entry = self._entries[name, method] = _Entry(
            self.folder / f"{name}.{method}.json", identity
        )
        with suppress(OSError, ValueError, KeyError, TypeError):  # a damaged file is run again
            stored = json.loads(entry.path.read_bytes())
            if all(stored["run"][key] == value for key, value in identity.items()):
                if (
                    stored["colors"] is not None
                    and verify(instance, stored["colors"]) != stored["span"]
                ):
                    raise ValueError
                entry.seeds_done, entry.record = list(stored["run"]["seeds_done"]), stored
        seeds = () if entry.is_optimal else range(settings.seed, settings.seed + settings.seeds)
        entry.jobs = [
            Job(instance, method, solver, settings, seed)
            for seed in seeds
            if seed not in entry.seeds_done
        ]

    def add_unreadable(self, name: str, methods: Iterable[str], message: str) -> None:
        """A row in the table. No file is written, so that earlier results are kept."""
        for method in methods:
            self._entries[name, method] = _Entry(Path(), {}, empty_record("unreadable", message))

    def records(self) -> dict[tuple[str, str], Record]:
        """By instance name and method."""
        return {
            key: entry.record or empty_record("interrupted") for key, entry in self._entries.items()
        }

    def run(self, executor: Executor, show: Callable[[str], None]) -> bool:
        """False if Ctrl-C ended it. The runs under way then stop and store what they have."""
        pending: dict[Future[Record], tuple[_Entry, Job, Flag]] = {}
        finished = True
        try:
            for entry in self._entries.values():
                stop = executor.new_flag()
                pending.update(
                    (executor.submit(job, stop), (entry, job, stop)) for job in entry.jobs
                )
            total = len(pending)
            skipped = sum(
                not entry.jobs and bool(entry.identity) for entry in self._entries.values()
            )
            show(f"{total} runs to do, {skipped} results already done")
            while pending:
                try:
                    for future in wait(pending, 0.5, FIRST_COMPLETED).done:
                        entry, job, stop = pending[future]
                        self._store(entry, job, _outcome(future))
                        del pending[future]
                        if entry.is_optimal:
                            stop.set()  # the race is won
                        show(f"[{total - len(pending)}/{total}] {_describe(entry)}")
                except KeyboardInterrupt:
                    if not finished:
                        raise
                    finished = False
                    for _, _, stop in pending.values():
                        stop.set()
        finally:
            for _, _, stop in pending.values():
                stop.set()
            executor.close()
        return finished

    def _store(self, entry: _Entry, job: Job, record: Record) -> None:
        if record["colors"] is not None:
            try:
                if (
                    not record["lower_bound"]
                    <= verify(job.instance, record["colors"])
                    == record["span"]
                ):
                    raise ColoringError("its span or bound does not match it")
            except ColoringError as error:
                record = empty_record("crash", f"the coloring is not valid: {error}")
        outcome = record["run"]["outcome"]
        if entry.is_optimal or (outcome == "interrupted" and record["colors"] is None):
            return
        if outcome in ("done", "memory") and job.seed not in entry.seeds_done:
            entry.seeds_done.append(job.seed)
        record = _merged(entry.record, record)
        record["method"] = job.method
        record["run"] = {**record["run"], **entry.identity, "seeds_done": sorted(entry.seeds_done)}
        write_document(record, entry.path)
        entry.record = record


def _outcome(future: "Future[Record]") -> Record:
    try:
        return future.result()
    except (Exception, CancelledError) as error:  # such as a job that outlives several workers
        return empty_record("crash", f"{type(error).__name__}: {error}")


def _merged(old: Record | None, new: Record) -> Record:
    """The better coloring with the better bound."""
    if old is None or old["colors"] is None:
        return new
    if new["colors"] is None:
        return old
    plan = new if new["span"] <= old["span"] else old
    bound = max(new, old, key=lambda record: (record["lower_bound"], "certificate" in record))
    merged = {key: value for key, value in plan.items() if key != "certificate"}
    merged.update((key, bound[key]) for key in _BOUND_FIELDS if key in bound)
    merged["status"] = status_of(merged["span"], merged["lower_bound"], None)
    merged["seconds"] = (
        new["seconds"] if new["status"] == "optimal" else max(new["seconds"], old["seconds"])
    )
    merged["run"] = old["run"] if old["run"]["outcome"] == "done" else new["run"]
    return merged


def _describe(entry: _Entry) -> str:
    record = entry.record or empty_record("interrupted")
    state = record["status"] if record["run"]["outcome"] == "done" else record["run"]["outcome"]
    bounds = (
        "" if record["span"] is None else f", span {record['span']}, bound {record['lower_bound']}"
    )
    return f"{entry.path.stem}: {state}{bounds} {record['run']['message']}".rstrip()
