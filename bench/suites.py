"""The cases and methods of each table in docs/benchmarks/."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import baselines, instances, networks
from .instances import Instances
from .networks import Case, Cases

SOLVERS = {**baselines.SOLVERS, **baselines.NETWORK_SOLVERS}
ALL_METHODS = ("auto", "obe", "window", "sbe", "fe", *baselines.SOLVERS)

# From easy to open, with both kinds of GEOM density and both MS-CAP networks.
SIDE_BY_SIDE = (
    *("GEOM20", "GEOM20a", "GEOM20b", "GEOM30b", "GEOM40", "GEOM40b", "GEOM60b", "GEOM100b"),
    *("GEOM120a", "c21_6_d2", "c25_1_d3", "c55_1_d6"),
)
PAPERS_OBE = ("GEOM20", "GEOM20a", "GEOM20b", "GEOM30b", "GEOM40", "GEOM40a", "GEOM40b", "GEOM50b")
# The baselines use their whole limit on most cases, so they run on a sample.
SAMPLE = ("GEOM30", "GEOM50b", "c21_6_d2")


@dataclass(frozen=True)
class Suite:
    """One campaign: some methods on some cases, under the same limits."""

    cases: Callable[[Path], Cases]  # from the folder of data
    seconds: float
    threads: int
    methods: Sequence[str] = ("auto",)
    certify: bool = False
    seeds: int = 1  # a table shows the median run


@dataclass(frozen=True)
class Table:
    page: str  # its file in docs/benchmarks/, without the suffix
    suites: Sequence[str]  # the first gives the rows, and each adds its methods as columns


def _plain(load: Callable[[Path], Instances]) -> Callable[[Path], Cases]:
    return lambda data: {
        name: Case(instance) for name, instance in load(data / "instances").items()
    }


def _only(names: Sequence[str], load: Callable[[Path], Cases]) -> Callable[[Path], Cases]:
    return lambda data: {name: case for name, case in load(data).items() if name in names}


_BENCHMARKS = _plain(instances.benchmarks)
_UNIT_DEMANDS = _plain(instances.unit_demands)
_GSM = networks.gsm((0.1, 0.3), with_lists=True)
_CALMA_SAMPLE = _only(("scen02", "scen06", "graph10", "TUD916.1"), networks.calma("span"))
_CHANNELS_SAMPLE = _only(("scen02", "graph03"), networks.calma("channels"))
_GSM_SAMPLE = _only(("K-0.1", "siemens2-0.1", "Swisscom-0.1"), _GSM)
_FCC_SPANS = ("st50-ch15-span", "st50-ch30-span")
_FCC_OTHERS = ("st50-ch30-changes", "st50-ch15-unserved", "st200-changes", "st200-unserved")
_SCENARIOS = {
    "shared-gaps": networks.shared_gaps,
    "own-gaps": networks.own_gaps,
    "planted": networks.planted,
    "narrow-band": networks.narrow_band,
    "lost-channels": networks.lost_channels,
}

SUITES = {
    "benchmarks": Suite(_BENCHMARKS, 60, 2, certify=True, seeds=10),
    "renumbered": Suite(_plain(instances.renumbered_geom), 60, 2),
    "side-by-side": Suite(_only(SIDE_BY_SIDE, _BENCHMARKS), 15, 1, ALL_METHODS, seeds=3),
    "cp-sat": Suite(
        _only((*SAMPLE, "GEOM120a"), _BENCHMARKS), 60, 8, ["auto", "cp-cliques", "cp-windows"]
    ),
    "unit-demands": Suite(_UNIT_DEMANDS, 120, 2),
    "unit-baseline": Suite(_UNIT_DEMANDS, 60, 1, ["poph-s-b"]),
    "multicolor": Suite(
        _plain(lambda folder: instances.files(folder, "multicolor/*.col")),
        20,
        1,
        ["auto", "window", "cp-cliques"],
    ),
    "geometric": Suite(_plain(instances.unseen_geometric), 60, 2),
    "dense": Suite(_plain(instances.dense_geometric), 60, 2),
    "large": Suite(_plain(instances.large_sparse), 20, 2),
    "hexagonal": Suite(_plain(instances.hexagonal_networks), 60, 2),
    "philadelphia": Suite(_plain(instances.philadelphia), 10, 2),
    "calma": Suite(networks.calma("span"), 600, 2, certify=True, seeds=3),
    "calma-baselines": Suite(_CALMA_SAMPLE, 10, 2, list(baselines.NETWORK_SOLVERS)),
    "calma-decisions": Suite(networks.calma_decisions, 60, 2),
    "calma-channels": Suite(networks.calma("channels"), 120, 2, certify=True, seeds=3),
    "calma-channels-cp-sat": Suite(_CHANNELS_SAMPLE, 10, 2, ["cp-windows"]),
    "fcc": Suite(networks.fcc, 30, 2, certify=True),
    "fcc-cp-sat": Suite(_only((*_FCC_SPANS, *_FCC_OTHERS), networks.fcc), 10, 2, ["cp-windows"]),
    "fcc-pysat": Suite(_only(_FCC_SPANS, networks.fcc), 10, 2, ["pysat"]),
    "gsm": Suite(_GSM, 60, 2),
    "gsm-baselines": Suite(_GSM_SAMPLE, 10, 2, list(baselines.NETWORK_SOLVERS)),
    "gsm-plain": Suite(networks.gsm((0.02, 0.1, 0.3), with_lists=False), 30, 2),
    **{name: Suite(load, 30, 1) for name, load in _SCENARIOS.items()},
    **{
        f"{name}-cp-sat": Suite(_only(SAMPLE, load), 30, 2, ["cp-windows"])
        for name, load in _SCENARIOS.items()
    },
}

TABLES = {
    "benchmarks": Table("geom-mscap", ["benchmarks"]),
    "side-by-side": Table("geom-mscap", ["side-by-side"]),
    "cp-sat": Table("geom-mscap", ["cp-sat"]),
    "renumbered": Table("geom-mscap", ["renumbered"]),
    "unit-demands": Table("unit-demands", ["unit-demands", "unit-baseline"]),
    "multicolor": Table("multicolor", ["multicolor"]),
    "geometric": Table("generated", ["geometric"]),
    "dense": Table("generated", ["dense"]),
    "large": Table("generated", ["large"]),
    "hexagonal": Table("generated", ["hexagonal"]),
    "philadelphia": Table("generated", ["philadelphia"]),
    "calma": Table("calma", ["calma", "calma-baselines"]),
    "calma-decisions": Table("calma", ["calma-decisions"]),
    "calma-channels": Table("calma", ["calma-channels", "calma-channels-cp-sat"]),
    "fcc": Table("fcc", ["fcc", "fcc-cp-sat", "fcc-pysat"]),
    "gsm": Table("gsm", ["gsm", "gsm-baselines"]),
    "gsm-plain": Table("gsm", ["gsm-plain"]),
    **{name: Table("scenarios", [name, f"{name}-cp-sat"]) for name in _SCENARIOS},
}
