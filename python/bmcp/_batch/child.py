"""The process of one run. It saves each improvement, so a crash keeps the best coloring."""

import ctypes
import importlib
import logging
import os
import pickle
import signal
import sys
from pathlib import Path
from typing import Any

from .._base.machine import cap_memory
from .._base.signals import endings_as_ctrl_c, uninterrupted

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 2.0  # after the time limit, for solvers that overshoot it


def main(folder: Path, memory_cap: int, parent: int) -> None:
    if sys.platform == "linux":  # do not outlive a killed campaign or worker
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
    logging.basicConfig(format="%(message)s")
    from .._base.atomic import write_lines

    job = pickle.loads((folder / "job.pickle").read_bytes())
    module, _, function = job.solver.partition(":")
    solve = getattr(importlib.import_module(module), function)

    cap_memory(memory_cap)
    settings = job.settings
    if settings.time_limit is not None and settings.time_limit < 1e8:
        reporting = 1e-5 * len(job.instance)
        signal.setitimer(signal.ITIMER_REAL, settings.time_limit + _GRACE_SECONDS + reporting)

    def save(result: Any) -> None:
        write_lines(folder / "result.json", [result.to_json()])

    with endings_as_ctrl_c():  # SLURM and systemd signal every process of a job
        result = solve(
            job.instance,
            method=job.method,
            time_limit=settings.time_limit,
            threads=settings.threads,
            seed=job.seed,
            certify=settings.certify,
            on_progress=save,
            **job.arguments,
        )
        with uninterrupted():
            save(result)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
    os._exit(0)  # without waiting for a stopped solver to notice
