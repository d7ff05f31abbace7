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
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base.machine import memory_limit
from .._problem.instance import Instance

Record = dict[str, Any]  # a result file's fields, with those of the run under "run"

_OUT_OF_MEMORY = re.compile(r"memory|bad_alloc|failed to map|can't start new thread", re.IGNORECASE)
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


def empty_record(outcome: str, message: str = "") -> Record:
    """For a run that found no coloring."""
    run = {"outcome": outcome, "message": message, "peak_memory": None}
    fields = {"status": "unknown", "span": None, "lower_bound": 0, "seconds": 0.0, "colors": None}
    return {"format": 1, **fields, "run": run}


def run_job(job: Job, should_stop: Callable[[], bool], neighbors: int) -> Record:
    """`neighbors` is how many runs share this machine's memory, unless the job has its own cap."""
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
                peak, stopped = _watch(child, should_stop)
            finally:
                child.kill()
                child.wait()
        record = empty_record("done")
        with suppress(FileNotFoundError):
            record.update(json.loads((folder / "result.json").read_bytes()))
        output = (folder / "log").read_text(errors="replace")[-2000:].strip()

    if child.returncode != 0:
        record["seconds"] = round(time.monotonic() - started, 3)
    if stopped and (child.returncode != 0 or record.get("interrupted")):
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


def _watch(
    child: "subprocess.Popen[bytes]", should_stop: Callable[[], bool]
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
            if should_stop():
                asked_at = now
                child.send_signal(signal.SIGINT)
        elif asked_at is not None and now > asked_at + _SECONDS_TO_SAVE:
            child.kill()
        time.sleep(0.025)
    return peak, asked_at is not None
