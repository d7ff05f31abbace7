"""The instances without rules that the benchmarks use."""

import random
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

import bmcp
from bmcp import Instance
from bmcp._problem.builder import GraphBuilder
from bmcp._problem.generate import (
    PHILADELPHIA_DEMANDS,
    geometric,
    grid_centres,
    hexagonal,
    philadelphia_centres,
    random_demands,
)
from bmcp._problem.graph import Graph

SEEDS = range(1, 6)  # a name that ends in "@seed N" gets a column of its table, not a row

Instances = dict[str, Instance]


def files(folder: Path, pattern: str) -> Instances:
    def natural(path: Path) -> tuple[str, int, str]:
        digits = "".join(char for char in path.stem[:7] if char.isdigit())
        return path.parent.name, int(digits or 0) if "GEOM" in path.stem else 0, path.stem

    return {path.stem: bmcp.read(path) for path in sorted(folder.glob(pattern), key=natural)}


def benchmarks(folder: Path) -> Instances:
    return files(folder, "geom/*.col") | files(folder, "mscap/*.col")


def chosen(names: Sequence[str]) -> Callable[[Path], Instances]:
    return lambda folder: {name: i for name, i in benchmarks(folder).items() if name in names}


def renumbered(instance: Instance, seed: int) -> Instance:
    graph, builder = instance._graph, GraphBuilder()
    new = random.Random(seed).sample(range(len(graph)), len(graph))
    for u, v, separation in graph.edges.tolist():
        builder.add(new[u], new[v], separation)
    for v, cosite in enumerate(graph.cosite.tolist()):
        builder.add(new[v], new[v], cosite)
    demands = graph.demands[np.argsort(new)].tolist()
    return Instance(instance.labels, builder.build(instance.labels, demands))


def renumbered_geom(folder: Path) -> Instances:
    return {
        f"{name}@seed {seed}": renumbered(instance, seed)
        for name, instance in files(folder, "geom/*.col").items()
        for seed in SEEDS
    }


def unit_demands(folder: Path) -> Instances:
    return {
        name: Instance(i.labels, Graph(np.ones(len(i), np.int64), i._graph.cosite, i._graph.edges))
        for name, i in files(folder, "geom/*.col").items()
    }


def unseen_geometric(folder: Path) -> Instances:
    """The method was tuned on other seeds, and on b-40, b-100 and b-120."""
    return {
        f"{kind}-{size}": geometric(size, kind, seed=1000 + size)
        for size in (40, 60, 80, 100, 120)
        for kind in ("sparse", "a", "b")
    }


def dense_geometric(folder: Path) -> Instances:
    """Nothing was tuned on these seeds. Tuning on them would make their table look too good."""
    return {
        f"{kind}-{size}-{seed}": geometric(size, kind, seed)
        for kind, first in (("a", 5000), ("b", 6000))
        for size in (80, 90, 100, 110, 120)
        for seed in range(first + size, first + size + 4)
    }


def large_sparse(folder: Path) -> Instances:
    return {
        f"sparse-{size}@seed {seed}": geometric(size, "sparse", 1000 + seed, True)
        for size in (1200, 12_000)
        for seed in SEEDS
    }


def hexagonal_networks(folder: Path) -> Instances:
    layouts = {21: philadelphia_centres(), 49: grid_centres(7, 7), 196: grid_centres(14, 14)}
    cases = [(21, "equal", 20, 7), (21, "equal", 300, 7), (21, "equal", 300, 12)]
    cases += [(21, "random", 300, 7), (21, "random", 300, 12), (49, "equal", 50, 7)]
    cases += [(196, "equal", 300, 12), (196, "random", 300, 7), (196, "random", 300, 12)]
    return {
        f"cells{cells}-{kind}{most}-reuse{reuse}": hexagonal(
            layouts[cells],
            [most] * cells if kind == "equal" else random_demands(cells, most, random.Random(1000)),
            reuse,
            adjacent=2,
            cosite=5,
        )
        for cells, kind, most, reuse in cases
    }


def philadelphia(folder: Path) -> Instances:
    """Its two demand vectors are multiplied by 1 to 8."""
    return {
        f"{factor}x{name}-reuse{reuse}": hexagonal(
            philadelphia_centres(), [factor * w for w in demands], reuse, adjacent=2, cosite=5
        )
        for name, demands in PHILADELPHIA_DEMANDS.items()
        for reuse in (7, 12)
        for factor in range(1, 9)
    }
