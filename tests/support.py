"""Instances, a brute-force solver and a command runner for the tests."""

import csv
import itertools
import math
import random
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest
from hypothesis import strategies as st

import bmcp
from bmcp import _core
from bmcp._solver.state import work

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"
PHILADELPHIA = ROOT / "examples" / "philadelphia.col"
ENCODINGS = ["obe", "sbe", "fe", "window"]
BMCP = [sys.executable, "-m", "bmcp"]

needs_shared = pytest.mark.skipif(
    not (SHARED / "known.csv").exists(), reason="the benchmark files in ../shared are absent"
)


def never():
    return _core.Stop(math.inf)


def finish(steps):
    return work.finish(steps, never())


def known_rows():
    with open(SHARED / "known.csv") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def benchmark_path(name):
    return next((SHARED / "instances").glob(f"*/{name}.col"))


def run_cli(*arguments, **options):
    command = [*BMCP, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert "internal error" not in done.stderr, done.stderr
    return done


def matrix_of(instance):
    return [[instance.separation(u, v) for v in instance.labels] for u in instance.labels]


@st.composite
def instances(draw, max_size=5, max_demand=3, max_separation=5, min_demand=0):
    size = draw(st.integers(1, max_size))
    matrix = [
        [draw(st.integers(0, max_separation)) if v >= u else 0 for v in range(size)]
        for u in range(size)
    ]
    demands = [draw(st.integers(min_demand, max_demand)) for _ in range(size)]
    return bmcp.Instance.from_matrix(matrix, demands)


def random_instance(seed, separations=(1, 3, 8, 17, 300, 1000), max_size=6, max_colors=9):
    """Small enough for brute force. Some have a common divisor, demand 0 or no edges."""
    rng = random.Random(seed)
    size, longest = rng.randint(1, max_size), rng.choice(separations)
    factor = rng.choice([1, 1, 1, 5, 25]) if longest < 40 < max(separations) else 1
    density = rng.choice([0.4, 0.7, 1])
    matrix = [
        [
            factor * rng.randint(1, longest) if v == u or (v > u and rng.random() < density) else 0
            for v in range(size)
        ]
        for u in range(size)
    ]
    demands = [rng.choice([0, 1, 1, 2, 2, 3, 4]) for _ in range(size)]
    while sum(demands) > max_colors:
        demands[demands.index(max(demands))] -= 1
    return bmcp.Instance.from_matrix(matrix, demands)


def optimum(instance):
    """Tries every order of the colors, each as early as those before it allow. No pruning."""
    matrix = matrix_of(instance)

    layer = {((0,) * len(instance), instance.demands): int(any(instance.demands))}
    for _ in range(sum(instance.demands)):
        following = {}
        for (waits, remaining), now in layer.items():
            for v in (v for v, left in enumerate(remaining) if left):
                state = (
                    tuple(max(w - waits[v], d) for w, d in zip(waits, matrix[v], strict=True)),
                    (*remaining[:v], remaining[v] - 1, *remaining[v + 1 :]),
                )
                following[state] = min(following.get(state, math.inf), now + waits[v])
        layer = following
    return min(layer.values())


def is_valid(instance, colors):
    """The definition, pair by pair."""
    placed = [(label, color) for label in instance.labels for color in colors[label]]
    return tuple(len(colors[label]) for label in instance.labels) == instance.demands and all(
        abs(a - b) >= instance.separation(u, v)
        for (u, a), (v, b) in itertools.combinations(placed, 2)
    )


def colorable(instance, palette):
    """Tries every choice of colors from `palette`."""
    slots = [
        v
        for v, demand in zip(instance.labels, instance.demands, strict=True)
        for _ in range(demand)
    ]

    def extend(placed):
        if len(placed) == len(slots):
            return True
        v = slots[len(placed)]
        return any(
            extend([*placed, (v, color)])
            for color in palette
            if all(
                (color - other if u == v else abs(color - other)) >= instance.separation(u, v)
                for u, other in placed
            )
        )

    return extend([])


names = st.text(
    st.characters(categories=["L", "N", "P", "S"], max_codepoint=0x24F), min_size=1, max_size=6
)


def wait_until(condition):
    """The deadline only ends a test that would otherwise hang."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def run_python(script, *arguments, **options):
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def with_default_signals():
    """For a child process: tests started in the background or under nohup ignore some."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
