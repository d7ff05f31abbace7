"""Runs jobs on the workers of a Dask scheduler.

Instances go out and results come back through the scheduler. Dask runs a lost worker's jobs again
elsewhere, and only the client writes files, so each result is stored once. Workers also send their
progress, so that a lost scheduler does not take the best plans with it.
"""

import json
import logging
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from .. import __version__
from .._base.errors import InputError, import_extra
from .._base.exact_json import exact_number
from .._base.notices import warn
from .job import Job, run_job
from .records import Record, empty_record

_TIMEOUT_SECONDS = 10
_POLL_SECONDS = 2.0
_SILENCE_SECONDS = 30  # without an answer from the scheduler, a worker gives its run up
# Sent as text, so that it runs even where bmcp is missing.
_OWN_VERSION = "__import__('bmcp').__version__"


class ClusterExecutor:
    def __init__(self, address: str) -> None:
        self._dask, self._address = import_extra("distributed", "cluster"), address
        for name in ("distributed", "distributed.client"):  # failures are reported here instead
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._topic = f"bmcp-{uuid.uuid4().hex}"
        self._progress: dict[int, str] = {}  # the latest result's text, by the id of its job
        self._futures: list[Any] = []
        self._checked: set[str] = set()
        self._next_poll, self._had_workers = 0.0, True
        with self._reported("no Dask scheduler answers at"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the versions are compared below
            self._client = self._dask.Client(address, timeout=_TIMEOUT_SECONDS)
        try:
            self.require_health()
            with self._reported("cannot use the Dask scheduler at"):
                self._client.subscribe_topic(
                    self._topic, lambda event: self._progress.update([event[1]])
                )
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _reported(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Dask raises all kinds, and more between unequal versions
            raise InputError(f"{what} {self._address}: {error or type(error).__name__}") from None

    def _ask(self, question: Any, *arguments: Any, **options: Any) -> Any:
        """A call to the scheduler that does not wait for a dead one to come back."""
        if self._client.status != "running":
            raise OSError("the connection is closed")
        return self._client.sync(question, *arguments, callback_timeout=_TIMEOUT_SECONDS, **options)

    def require_health(self) -> None:
        if time.monotonic() < self._next_poll and self._client.status == "running":
            return
        with self._reported("lost the Dask scheduler at"):
            workers = set(self._ask(lambda: self._client.scheduler.ncores()))
            if not self._next_poll or workers - self._checked:
                self._require_equal_versions(sorted(workers - self._checked))
        self._checked, self._next_poll = workers, time.monotonic() + _POLL_SECONDS
        if self._had_workers and not workers:
            warn(
                f"the scheduler at {self._address} has no workers; waiting for some (Ctrl-C ends "
                "it)",
                RuntimeWarning,
            )
        self._had_workers = bool(workers)

    def _require_equal_versions(self, workers: list[str]) -> None:
        versions = self._client.get_versions(check=False)
        places = {"the scheduler": versions["scheduler"], **versions["workers"]}
        for place, found in places.items():
            for package, parts in (("python", 2), ("dask", 3), ("distributed", 3)):
                own, theirs = (
                    ".".join(str(v["packages"][package]).split(".")[:parts])
                    for v in (versions["client"], found)
                )
                _require_equal(package, own, place, theirs)
        answers = (
            self._client.run(eval, _OWN_VERSION, {}, workers=workers, on_error="return")
            if workers
            else {}
        )
        with suppress(ImportError):
            answers["the scheduler"] = None
            answers["the scheduler"] = self._client.run_on_scheduler(eval, _OWN_VERSION, {})
        for place, answer in answers.items():
            if not isinstance(answer, OSError):  # else that worker has just left
                _require_equal(
                    "bmcp", __version__, place, answer if isinstance(answer, str) else "none"
                )

    def new_flag(self) -> "_Flag":
        return _Flag(self)

    def raise_flag(self, name: str) -> None:
        with suppress(Exception):  # without a scheduler, the workers stop by themselves
            self._ask(lambda: self._client.scheduler.event_set(name=name))

    def submit(self, job: Job, stop: Any) -> "Future[Record]":
        future: Future[Record] = Future()

        def finish(done: Any) -> None:
            try:
                future.set_result(done.result(timeout=10 * _TIMEOUT_SECONDS))
            except BaseException as error:
                future.set_exception(RuntimeError(f"{type(error).__name__}: {error}"))

        with self._reported("cannot use the Dask scheduler at"):
            own = self._client.submit(
                _run_on_worker, job, stop.name, self._topic, id(job), pure=False
            )
            own.add_done_callback(finish)
        self._futures.append(own)  # Dask cancels what nobody holds
        return future

    def rescue(self, job: Job) -> Record | None:
        text = self._progress.get(id(job))
        if text is None:
            return None
        return {**empty_record("interrupted"), **json.loads(text, parse_float=exact_number)}

    def is_idle(self) -> bool:
        with suppress(Exception):
            return not self._ask(lambda: self._client.scheduler.ncores())
        return True

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)


class _Flag:
    def __init__(self, executor: ClusterExecutor) -> None:
        self.name, self._executor, self._is_set = f"bmcp-{uuid.uuid4().hex}", executor, False

    def set(self) -> None:
        if not self._is_set:
            self._is_set = True
            self._executor.raise_flag(self.name)

    def is_set(self) -> bool:
        return self._is_set


def _require_equal(package: str, own: str, place: str, theirs: str) -> None:
    if own != theirs:
        raise InputError(
            f"{place} has {package} {theirs}, but this machine has {own}; install the same on "
            "every machine"
        )


def runs_on_host(threads: dict[str, int], address: str) -> int:
    """How many runs share the machine of the worker at `address`, from each worker's threads."""
    host = address.rpartition(":")[0]
    return sum(count for other, count in threads.items() if other.rpartition(":")[0] == host)


def _run_on_worker(job: Job, flag_name: str, topic: str, number: int) -> Record:
    from distributed import Event, get_client, get_worker

    worker, client = get_worker(), get_client()
    flag, stop, answered_at = Event(flag_name, client), threading.Event(), time.monotonic()
    is_done = threading.Event()

    def watch() -> None:
        """In a thread of its own, since a question to a dead scheduler may never return."""
        nonlocal answered_at
        with suppress(Exception):
            while not is_done.wait(0.3) and not flag.is_set():
                answered_at = time.monotonic()
        stop.set()

    def should_stop() -> bool:
        is_leaving = worker.status.name not in ("running", "paused", "closing_gracefully")
        return stop.is_set() or is_leaving or time.monotonic() > answered_at + _SILENCE_SECONDS

    def send(text: bytes) -> None:
        with suppress(Exception):
            worker.log_event(topic, (number, text.decode()))

    if flag.is_set():
        return empty_record("interrupted")
    neighbors = max(worker.state.nthreads, runs_on_host(client.nthreads(), worker.address))
    threading.Thread(target=watch, daemon=True).start()
    try:
        return run_job(job, should_stop, neighbors, send)
    finally:
        is_done.set()
