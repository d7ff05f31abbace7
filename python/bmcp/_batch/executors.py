"""Where jobs run: on local processes, or on the workers of a Dask scheduler."""

import threading
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol

from .._base.errors import InputError, import_extra
from .job import Job, Record, run_job


class Flag(Protocol):
    def set(self) -> object: ...
    def is_set(self) -> bool: ...


class Executor(Protocol):
    def new_flag(self) -> Flag:
        """A signal that reaches jobs wherever they run."""

    def submit(self, job: Job, stop: Flag) -> "Future[Record]": ...
    def close(self) -> None: ...


class LocalExecutor:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(jobs)  # each thread only waits for its process

    def new_flag(self) -> Flag:
        return threading.Event()

    def submit(self, job: Job, stop: Flag) -> "Future[Record]":
        return self._pool.submit(run_job, job, stop.is_set, self._jobs)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class ClusterExecutor:
    """Instances go out and results come back through the scheduler. Dask runs a lost worker's
    jobs again elsewhere, and only the client writes files, so each result is stored once."""

    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", "cluster")
        try:
            self._client = self._dask.Client(address, timeout=10)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._pool = self._client.get_executor(pure=False)

    def new_flag(self) -> Flag:
        flag: Flag = self._dask.Event(f"bmcp-{uuid.uuid4().hex}", self._client)
        return flag

    def submit(self, job: Job, stop: Any) -> "Future[Record]":
        future: Future[Record] = self._pool.submit(_run_on_worker, job, stop.name)
        return future

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()


def _run_on_worker(job: Job, flag_name: str) -> Record:
    from distributed import Event, get_client, get_worker

    return run_job(job, Event(flag_name, get_client()).is_set, get_worker().state.nthreads)
