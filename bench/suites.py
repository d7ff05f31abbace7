"""The cases and methods of each table in docs/benchmarks/."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import baselines, instances, networks, variants
from .instances import Instances
from .networks import Case, Cases

SOLVERS = {**baselines.SOLVERS, **baselines.NETWORK_SOLVERS, **variants.SOLVERS}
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
    title: str
    cases: Callable[[Path], Cases]  # from the folder of data
    seconds: float
    threads: int
    methods: Sequence[str] = ("auto",)
    certify: bool = False


def _plain(load: Callable[[Path], Instances]) -> Callable[[Path], Cases]:
    return lambda data: {
        name: Case(instance) for name, instance in load(data / "instances").items()
    }


def _only(names: Sequence[str], load: Callable[[Path], Cases]) -> Callable[[Path], Cases]:
    return lambda data: {name: case for name, case in load(data).items() if name in names}


def _real_sample(data: Path) -> Cases:
    spans = {**networks.calma("span")(data), **networks.gsm((0.1,), with_lists=True)(data)}
    names = ("scen02", "scen06", "graph10", "TUD916.1", "K-0.1", "siemens2-0.1", "Swisscom-0.1")
    return {name: spans[name] for name in names} | _only(
        ("st50-ch15-span", "st50-ch30-span"), networks.fcc
    )(data)


def _objectives_sample(data: Path) -> Cases:
    names = ("st50-ch30-changes", "st50-ch15-unserved", "st200-changes", "st200-unserved")
    channels = _only(("scen02", "graph03"), networks.calma("channels"))(data)
    return _only(names, networks.fcc)(data) | {
        f"{name}-channels": case for name, case in channels.items()
    }


_DERIVED = {
    "shared-gaps": ("15% of the band blocked for all cells", networks.shared_gaps),
    "own-gaps": ("15% of the band blocked for each cell", networks.own_gaps),
    "planted": ("Blocked and fixed channels around a known plan", networks.planted),
    "narrow-band": ("`unserved` in 90% of the band", networks.narrow_band),
    "lost-channels": ("`changes` after losing three channels", networks.lost_channels),
}

SUITES = {
    "benchmarks": Suite(
        "The paper's 53 instances", _plain(instances.benchmarks), 60, 2, certify=True
    ),
    "renumbered": Suite("GEOM, renumbered", _plain(instances.renumbered_geom), 60, 2),
    "side-by-side": Suite(
        "Every method side by side", _plain(instances.chosen(SIDE_BY_SIDE)), 15, 1, ALL_METHODS
    ),
    "cp-sat": Suite(
        "`auto` and CP-SAT with 8 workers",
        _plain(instances.chosen((*SAMPLE, "GEOM120a"))),
        60,
        8,
        ["auto", "cp-cliques", "cp-windows"],
    ),
    "ablation": Suite(
        "`auto` with one part left out",
        _plain(instances.ablation),
        10,
        1,
        ["auto", *variants.WITHOUT],
    ),
    "unit-demands": Suite("GEOM with unit demands", _plain(instances.unit_demands), 120, 2),
    "unit-baseline": Suite(
        "POPH-S-B on unit demands", _plain(instances.unit_demands), 60, 1, ["poph-s-b"]
    ),
    "multicolor": Suite(
        "Multicoloring",
        _plain(lambda folder: instances.files(folder, "multicolor/*.col")),
        20,
        1,
        ["auto", "window", "cp-cliques"],
    ),
    "geometric": Suite("Generated geometric instances", _plain(instances.unseen_geometric), 60, 2),
    "large": Suite("Large sparse networks", _plain(instances.large_sparse), 20, 2),
    "hexagonal": Suite("Hexagonal networks", _plain(instances.hexagonal_networks), 60, 2),
    "gsm-plain": Suite(
        "GSM without channel lists", networks.gsm((0.02, 0.1, 0.3), with_lists=False), 30, 2
    ),
    "calma": Suite("CALMA, span", networks.calma("span"), 600, 2, certify=True),
    "calma-decisions": Suite("CALMA, whether any plan exists", networks.calma_decisions, 60, 2),
    "calma-channels": Suite("CALMA, fewest channels", networks.calma("channels"), 30, 2),
    "fcc": Suite("FCC", networks.fcc, 30, 2, certify=True),
    "gsm": Suite("GSM with channel lists", networks.gsm((0.1, 0.3), with_lists=True), 60, 2),
    "real-baselines": Suite(
        "Baselines on real networks", _real_sample, 10, 2, list(baselines.NETWORK_SOLVERS)
    ),
    "objectives-cp-sat": Suite(
        "CP-SAT on the other objectives", _objectives_sample, 10, 2, ["cp-windows"]
    ),
    **{name: Suite(title, load, 30, 1) for name, (title, load) in _DERIVED.items()},
    **{
        f"{name}-cp-sat": Suite(f"{title}: CP-SAT", _only(SAMPLE, load), 30, 2, ["cp-windows"])
        for name, (title, load) in _DERIVED.items()
    },
}
