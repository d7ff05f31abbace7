"""Runs the C++ program of bench/bare, which is built under build/ on first use."""

import subprocess
import sys
import time
from pathlib import Path

from bmcp import Instance, _core
from bmcp._sat.loading import options
from bmcp._solver.bounds.clique import clique_bound
from bmcp._solver.plans.greedy import greedy_coloring

_SOURCE = Path(__file__).parent.parent / "bare"
_BUILD = _SOURCE.parent.parent / "build" / "bare"


def build() -> None:
    settings = ["-DCMAKE_BUILD_TYPE=Release", f"-DPython_EXECUTABLE={sys.executable}"]
    subprocess.run(["cmake", "-S", _SOURCE, "-B", _BUILD, *settings], check=True)
    subprocess.run(["cmake", "--build", _BUILD, "--parallel", "2"], check=True)


def solve(instance: Instance, time_limit: float) -> tuple[int | None, float]:
    """The optimum, or None at the limit, and the seconds. It gets both first bounds for free."""
    graph, stop, settings = instance._graph, _core.Stop(time_limit), {"factor": 0, **options(0)}
    bounds = clique_bound(graph, stop).bound, greedy_coloring(graph, stop).max()
    rows = [
        (len(graph), len(graph.edges), *bounds, len(settings)),
        *zip(graph.demands, graph.cosite, strict=True),
        *graph.edges,
        *settings.items(),
    ]
    text, started = "\n".join(" ".join(map(str, row)) for row in rows), time.monotonic()
    try:
        output = subprocess.check_output(_BUILD / "bare", input=text.encode(), timeout=time_limit)
    except subprocess.TimeoutExpired:
        return None, time_limit
    return int(output), time.monotonic() - started
