"""Where jobs run: what a campaign needs of that, and local processes."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from .job import Job, run_job
from .records import Record


class Flag(Protocol):
    def set(self) -> object: ...
    def is_set(self) -> bool: ...


class Executor(Protocol):
    def new_flag(self) -> Flag:
        """A signal that reaches jobs wherever they run."""

    def submit(self, job: Job, stop: Flag) -> "Future[Record]": ...
    def rescue(self, job: Job) -> Record | None:
        """The last progress of a job whose outcome is lost."""

    def is_idle(self) -> bool:
        """Whether no job is under way, so that after a stop nothing is worth waiting for."""

    def require_health(self) -> None:
        """Raises InputError if no further job can be run."""

    def close(self) -> None: ...


class LocalExecutor:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(jobs)  # each thread only waits for its process

    def new_flag(self) -> Flag:
        return threading.Event()

    def submit(self, job: Job, stop: Flag) -> "Future[Record]":
        return self._pool.submit(run_job, job, stop.is_set, self._jobs)

    def rescue(self, job: Job) -> Record | None:
        return None

    def is_idle(self) -> bool:
        return False  # stopped jobs that have not begun end at once

    def require_health(self) -> None:
        pass

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
