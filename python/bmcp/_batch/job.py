"""One run in a child process. The same function serves local threads and cluster workers, and
needs no files but its own temporary ones."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._base.exact_json import exact_number
from .._base.machine import memory_limit
from .._problem.instance import Instance
from .records import Record, empty_record

_OUT_OF_MEMORY = re.compile(r"memory|bad_alloc|failed to map|can't start new thread", re.IGNORECASE)
_RELAYED_BYTES_PER_SECOND = 20_000  # a scheduler keeps the latest messages of every run in memory
_SECONDS_TO_SAVE = 10  # after being asked to stop


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None
    memory_limit: int | None = None  # bytes
    threads: int = 1
    seed: int = 0
    seeds: int = 1
    certify: bool = False


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: str
    solver: str  # "module:function", for a function like `solve_fast`
    settings: Settings
    seed: int
    arguments: dict[str, Any] = field(default_factory=dict)  # objective, max_span and current


def run_job(
    job: Job,
    should_stop: Callable[[], bool],
    neighbors: int,
    on_progress: Callable[[bytes], None] | None = None,
) -> Record:
    """`neighbors` is how many runs share this machine's memory, unless the job has its own cap.
    `on_progress` gets the text of the best result so far, every few seconds if it has changed."""
    if should_stop():
        return empty_record("interrupted")
    cap = job.settings.memory_limit or int(0.9 * memory_limit() / neighbors)
    environment = {
        **os.environ,
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path),
    }
    with tempfile.TemporaryDirectory(prefix="bmcp-") as name:
        folder = Path(name)
        (folder / "job.pickle").write_bytes(pickle.dumps(job))
        with open(folder / "log", "wb") as log:
            started = time.monotonic()
            child = subprocess.Popen(
                [sys.executable, "-m", "bmcp._batch.child", name, str(cap), str(os.getpid())],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=folder,
                env=environment,
                start_new_session=True,  # Ctrl-C is passed on from here, once
            )
            try:
                peak, stopped = _watch(
                    child, should_stop, _relay(folder / "result.json", on_progress)
                )
            finally:
                child.kill()
                child.wait()
        record = empty_record("done")
        with suppress(FileNotFoundError):
            record.update(
                json.loads((folder / "result.json").read_bytes(), parse_float=exact_number)
            )
        output = (folder / "log").read_text(errors="replace")[-2000:].strip()

    if child.returncode != 0:
        record["seconds"] = round(time.monotonic() - started, 3)
    was_signalled = -child.returncode in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT)
    if record.get("interrupted") or was_signalled or (stopped and child.returncode != 0):
        outcome = "interrupted"
    elif _OUT_OF_MEMORY.search(output):
        outcome = "memory"
    elif child.returncode in (0, -signal.SIGALRM):
        outcome = "done"
    else:
        outcome = "crash"
        output = output or f"the process ended with status {child.returncode}"
    message = output.splitlines()[-1] if outcome in ("memory", "crash") else ""
    record["run"] = {"outcome": outcome, "message": message, "peak_memory": peak}
    return record


def _relay(path: Path, on_progress: Callable[[bytes], None] | None) -> Callable[[], None]:
    """A function that passes the file on if it is new and the last time is long enough ago."""
    sent, due = b"", 0.0

    def relay() -> None:
        nonlocal sent, due
        if on_progress and time.monotonic() >= due:
            with suppress(FileNotFoundError):
                if (text := path.read_bytes()) != sent:
                    sent, due = text, time.monotonic() + 1 + len(text) / _RELAYED_BYTES_PER_SECOND
                    on_progress(text)

    return relay


def _watch(
    child: "subprocess.Popen[bytes]", should_stop: Callable[[], bool], relay: Callable[[], None]
) -> tuple[int | None, bool]:
    """Wait for the child. Returns its peak memory, where Linux tells, and if it was stopped."""
    peak, asked_at, next_question = None, None, 0.0
    while child.poll() is None:
        # The kernel's own figure for a finished child includes its parent's memory.
        with suppress(OSError):
            status = Path(f"/proc/{child.pid}/status").read_text()
            if found := re.search(r"VmHWM:\s*(\d+)", status):
                peak = 1024 * int(found[1])
        now = time.monotonic()
        if asked_at is None and now >= next_question:
            next_question = now + 0.3
            relay()
            if should_stop():
                asked_at = now
                child.send_signal(signal.SIGINT)
        elif asked_at is not None and now > asked_at + _SECONDS_TO_SAVE:
            child.kill()
        time.sleep(0.025)
    return peak, asked_at is not None
