"""`auto` with one part left out, to measure what the part contributes."""

from typing import Any

import bmcp
from bmcp import _core
from bmcp._solver.params import (
    ACTIVE_PARAMS,
    COST_ENGINES,
    ENGINES,
    AnnealingParams,
    Favour,
    Params,
)

# These run only on a listed band.
_ON_BANDS = {"band", "relaxation", "feasibility", "ranks", *COST_ENGINES}
_PARAMS = {
    **{
        f"no-{engine}": Params(engines=ENGINES - {engine}) for engine in sorted(ENGINES - _ON_BANDS)
    },
    "no-annealing": Params(annealing=AnnealingParams(enabled=False)),
    "no-favour": Params(favour=Favour(factor=1)),
    "no-vectors": Params(),
}
WITHOUT = list(_PARAMS)
SOLVERS = dict.fromkeys(WITHOUT, "bench.variants:solve")


def solve(instance: bmcp.Instance, method: str, **options: Any) -> bmcp.Result:
    """Runs in a process of its own, so nothing needs to be put back."""
    if method == "no-vectors":
        _core.use_kernels("scalar")
    ACTIVE_PARAMS.set(_PARAMS[method])
    return bmcp.solve_fast(instance, **options)
