"""`auto` with one part changed, to measure what the part contributes. Each runs in a process of
its own, so the patches here last for one run."""

from functools import partial
from typing import Any

import bmcp
from bmcp import _core
from bmcp._methods import auto, pool

WITHOUT = [f"no-{part}" for part in (*sorted(auto.ENGINES), "annealing", "learning", "vectors")]
SOLVERS = dict.fromkeys(WITHOUT, "bench.variants:solve")


def solve(instance: bmcp.Instance, method: str, **options: Any) -> bmcp.Result:
    part = method.removeprefix("no-")
    if part == "vectors":
        _core.use_kernels("scalar")
    elif part == "annealing":
        _core.Annealing.fits = lambda problem, core: False  # type: ignore[method-assign]
    elif part == "learning":
        pool._MAX_BLOCKS = 1
    else:
        auto.Portfolio = partial(auto.Portfolio, engines=auto.ENGINES - {part})  # type: ignore[misc,assignment]
    return bmcp.solve_fast(instance, **options)
