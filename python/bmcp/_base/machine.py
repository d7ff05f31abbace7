"""What this process may use: memory and cores."""

import gc
import math
import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


def memory_limit() -> int:
    """Bytes: the least of the machine's memory and any cap on this process or its container."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *_cgroup_memory()]
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            limits.append(cap)
    return min(limits)


def return_freed_memory() -> None:
    """The GNU C library keeps what threads have freed, which in a long run adds up to a fifth of
    the process. Other C libraries have no such call."""
    import ctypes  # only long runs need it

    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def available_cores() -> int:
    """Those that the process may run on, or fewer if a quota allows it less time than they have."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for folder in _cgroup_folders("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota, period = map(
                    int, " ".join((folder / name).read_text() for name in names).split()
                )
                if quota > 0 and period > 0:
                    cores = min(cores, math.ceil(quota / period))
    return cores


def cap_memory(size: int) -> None:
    """Unlike the address space, the data limit does not count what is merely reserved. macOS
    refuses to set it, and then there is no cap."""
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    with suppress(ValueError, OSError):
        resource.setrlimit(
            resource.RLIMIT_DATA,
            (size if hard == resource.RLIM_INFINITY else min(size, hard), hard),
        )


@cache
def _cgroup_memory() -> list[int]:
    limits = []
    for folder in _cgroup_folders("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((folder / name).read_text()))
    return limits


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's group and all above it, in both versions of cgroups: each one's limits
    hold."""
    yield from (_CGROUPS, _CGROUPS / controller)
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                root = _CGROUPS / controller if controllers else _CGROUPS
                yield from (root / group for group in (own, *own.parents))


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Making many small lists sets off collections that find nothing, and take half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
