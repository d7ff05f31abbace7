"""Runs instances times methods, stores each result as it ends, and skips what is already done."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from .._base.atomic import require_writable
from .._base.errors import InputError
from .._base.exact_json import exact_number
from .._base.signals import uninterrupted
from .._check.checker import check
from .._problem.instance import Instance
from .._problem.units import with_unit
from .executors import Executor, Flag
from .job import Job, Settings
from .keeper import Keeper
from .records import (
    Record,
    empty_record,
    fingerprint,
    is_closed,
    merged,
    objective_of,
    unit_of_value,
    value_of,
)


def instance_names(paths: Iterable[str]) -> dict[str, str]:
    """Each file under its stem, and each folder under its name, which names its results."""
    names: dict[str, str] = {}
    for path in paths:
        name = Path(Path(path).name.removesuffix(".gz")).stem
        if os.path.isdir(path):
            name = Path(os.path.abspath(path)).name
        if os.path.realpath(names.setdefault(name, path)) != os.path.realpath(path):
            raise InputError(f"{path} and {names[name]} would share their result files; rename one")
    return names


@dataclass
class _Entry:
    """One instance and method: a result file, to which each seed contributes."""

    path: Path
    identity: dict[str, Any]
    record: Record | None = None
    seeds_done: list[int] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)
    keeper: Keeper | None = None  # made when the first job ends
    saved: Record | None = None  # the record, with what an earlier campaign has left in the file

    @property
    def is_closed(self) -> bool:
        return self.record is not None and is_closed(self.record)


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
        self,
        name: str,
        instance: Instance,
        method: str,
        solver: str = "bmcp:solve_fast",
        arguments: dict[str, Any] | None = None,
        seed: int | None = None,
    ) -> None:
        """`arguments` are those of the question, with the current plan as a mapping. `seed`
        replaces the first one of the settings."""
        settings = self._settings if seed is None else replace(self._settings, seed=seed)
        arguments = arguments or {}
        identity: dict[str, Any] = {
            "instance_sha256": fingerprint(instance, arguments),
            "settings": asdict(settings),
        }
        if arguments:
            identity["settings"]["arguments_sha256"] = hashlib.sha256(
                repr(sorted(arguments.items())).encode()
            ).hexdigest()
        entry = self._entries[name, method] = _Entry(
            self.folder / f"{name}.{method}.json", identity
        )
        with suppress(OSError, ValueError, KeyError, TypeError):  # a damaged file is run again
            stored = json.loads(entry.path.read_bytes(), parse_float=exact_number)
            if all(stored["run"][key] == value for key, value in identity.items()):
                # A run that ended before it had anything to report claims nothing.
                is_empty = stored["colors"] is None and (
                    stored["status"],
                    stored["lower_bound"],
                ) == ("unknown", 0)
                is_asked = objective_of(stored) is objective_of(arguments)
                current = arguments.get("current")
                if is_empty or (
                    is_asked
                    and check(
                        instance,
                        entry.path,
                        require_proof=settings.certify,
                        current=current,
                        columns={},
                    )
                ):
                    entry.seeds_done, entry.record = list(stored["run"]["seeds_done"]), stored
        seeds = () if entry.is_closed else range(settings.seed, settings.seed + settings.seeds)
        entry.jobs = [
            Job(instance, method, solver, settings, seed, arguments)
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
            key: entry.saved or entry.record or empty_record("interrupted")
            for key, entry in self._entries.items()
        }

    def run(self, executor: Executor, show: Callable[[str], None]) -> bool:
        """False if Ctrl-C ended it. The runs under way then stop and store what they have."""
        pending: _Pending = {}
        try:
            for entry in self._entries.values():
                stop = executor.new_flag()
                pending.update(
                    (executor.submit(job, stop), (entry, job, stop)) for job in entry.jobs
                )
            skipped = sum(
                not entry.jobs and bool(entry.identity) for entry in self._entries.values()
            )
            total = len(pending)
            show(f"{total} runs to do, {skipped} results already done")
            while pending:
                self._collect(
                    executor,
                    pending,
                    lambda state: show(f"[{total - len(pending)}/{total}] {state}"),
                )
            return True
        except KeyboardInterrupt:
            with suppress(KeyboardInterrupt):  # a second one ends the waiting
                for _, _, stop in pending.values():
                    stop.set()
                while pending and not executor.is_idle():
                    self._collect(executor, pending, show)
            return False
        finally:
            with uninterrupted():
                for entry, job, stop in pending.values():
                    stop.set()
                    if record := executor.rescue(job):
                        self._store(entry, job, record)
                executor.close()

    def _collect(
        self, executor: Executor, pending: "_Pending", show: Callable[[str], None]
    ) -> None:
        """Wait a moment, and store the runs that have ended."""
        done = wait(pending, 0.5, FIRST_COMPLETED).done
        for future in sorted(done, key=lambda future: future.exception() is not None):
            entry, job, stop = pending[future]
            if error := future.exception():  # such as a job that outlives several workers
                executor.require_health()
                record = {
                    **(executor.rescue(job) or {}),
                    "run": empty_record("crash", str(error))["run"],
                }
                record = {**empty_record("crash"), **record}
            self._store(entry, job, record if error else future.result())
            del pending[future]
            if entry.is_closed:
                stop.set()  # the race is won
            show(_describe(entry))
        if pending:
            executor.require_health()

    def _store(self, entry: _Entry, job: Job, record: Record) -> None:
        report = check(job.instance, {**record, "certificate": None})
        if not report:
            record = empty_record("crash", report.message)
        outcome = record["run"]["outcome"]
        if entry.is_closed or (
            outcome == "interrupted"
            and record["colors"] is None
            and not record["lower_bound"]
            and not is_closed(record)
        ):
            return
        if outcome in ("done", "memory") and job.seed not in entry.seeds_done:
            entry.seeds_done.append(job.seed)
        run = record["run"]
        if entry.record and entry.record["run"]["outcome"] == "done":
            run = entry.record["run"]
        run = {**run, **entry.identity, "seeds_done": sorted(entry.seeds_done)}
        entry.record = {**merged(entry.record, record), "method": job.method, "run": run}
        entry.keeper = entry.keeper or Keeper(entry.path, job.instance, job.arguments)
        entry.saved = entry.keeper.save_record(entry.record)


_Pending = dict[Future[Record], tuple[_Entry, Job, Flag]]


def _describe(entry: _Entry) -> str:
    record = entry.record or empty_record("interrupted")
    state = record["status"] if record["run"]["outcome"] == "done" else record["run"]["outcome"]
    value, objective = value_of(record), objective_of(record).name
    unit = unit_of_value(record)
    bound = with_unit(record["lower_bound"], unit)
    bounds = "" if value is None else f", {objective} {with_unit(value, unit)}, bound {bound}"
    return f"{entry.path.stem}: {state}{bounds} {record['run']['message']}".rstrip()
