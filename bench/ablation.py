"""Leaves out each engine under each objective that it serves, and writes its page of the manual.

    python -m bench.ablation DATA [--only SAMPLE ...]

Each seed also renumbers the network. Finished runs are kept under bench/runs/, and not repeated.
"""

import argparse
import json
import random
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any, NamedTuple
from unittest import mock

import bmcp
from bmcp._base.atomic import write_lines
from bmcp._problem.generate import geometric
from bmcp._solver.methods import listed_engines, plain_engines, scheduler
from bmcp._solver.objectives import BY_NAME
from bmcp._solver.params import ACTIVE_PARAMS, ENGINES, Params
from bmcp._solver.state.pieces import Piece

from . import costed, instances, networks, tables
from .networks import Case, Cases
from .report import hardware, measured_commit

_SEEDS = range(3)
_SHORTEST = 0.05  # seconds; below this, a time is mostly that of setting up
_BOARDS = {"empty band": Piece, **BY_NAME}


class Sample(NamedTuple):
    """Cases that between them lean on every engine of one board."""

    load: Callable[[Path], Cases]
    seconds: float
    engines: tuple[str, ...] = ()  # by default, those of the board that has the sample's name


class Outcome(NamedTuple):
    """Outcomes compare as tuples, and the lower is the better."""

    gap: float
    seconds: float
    value: float  # of the best plan, or 0 without one
    text: str
    engines: list[str]  # those that got any work


def _some(cases: Cases, *names: str, prefix: str = "") -> Cases:
    return {prefix + name: cases[name] for name in names}


def _calma(data: Path, objective: str, *names: str) -> Cases:
    folders = (next((data / "networks").glob(f"calma*/{name}")) for name in names)
    return {path.name: Case(bmcp.read(path), {"objective": objective}) for path in folders}


def _on_empty_band(data: Path) -> Cases:
    folder = data / "instances"
    found = {
        **instances.chosen(("GEOM70b", "GEOM100a", "c21_6_d1"))(folder),
        "generated a-120": geometric(120, "a", 1),
        "generated hexagons": instances.hexagonal_networks(folder)["cells49-equal50-reuse7"],
        "unit GEOM60b": instances.unit_demands(folder)["GEOM60b"],
        "unit GEOM90a": instances.unit_demands(folder)["GEOM90a"],
        "DSJC125.9gb": bmcp.read(folder / "multicolor" / "DSJC125.9gb.col"),
        "Mycielski graph": bmcp.read(Path(__file__).parent.parent / "tests/cases/mycielski.col"),
    }
    gsm = networks.gsm((0.1, 0.3), with_lists=False)(data)
    plain = {name: Case(instance) for name, instance in found.items()}
    return plain | _some(gsm, "siemens1-0.1", "K-0.3", "Swisscom-0.3")


def _for_span(data: Path) -> Cases:
    return {
        **_calma(data, "span", "graph09", "TUD916.4"),
        **_some(networks.fcc(data), "st50-ch30-span", "st200-span"),
        **_some(networks.gsm((0.3,), with_lists=True)(data), "K-0.3", "Swisscom-0.3"),
        **_some(networks.shared_gaps(data), "GEOM80", prefix="generated gaps in "),
        **_some(networks.own_gaps(data), "GEOM50b", "c21_6_d1", prefix="generated lists for "),
    }


def _for_changes(data: Path) -> Cases:
    lost = _some(networks.lost_channels(data), "GEOM70b", "GEOM110a", prefix="generated loss in ")
    return lost | _some(networks.fcc(data), "st200-changes", "st200-ch30-changes")


def _for_unserved(data: Path) -> Cases:
    narrow = networks.narrow_band(data)
    return {
        **_some(narrow, "GEOM50b", "GEOM90a", "c21_6_d1", prefix="generated band for "),
        **_some(networks.fcc(data), "st50-ch15-unserved", "st200-unserved"),
    }


def _for_channels(data: Path) -> Cases:
    generated = Case(geometric(30, "b", 1).restrict(allowed="1-120"), {"objective": "channels"})
    real = _calma(data, "channels", "TUD200.4", "TUD916.4", "graph03", "graph08", "scen11")
    return {**real, "generated b-30": generated}


def _for_interference(data: Path) -> Cases:
    others = {
        "K": bmcp.read(data / "networks" / "gsm" / "K.scen.gz"),
        "generated floor": costed.wifi_floor(60, 2),
        "generated GSM": costed.generated_network(600, 30_000),
        "generated links": costed.radio_links(40),
    }
    real = ("scen07", "scen08", "graph06", "graph11", "graph13", "CELAR6-SUB2")
    return _calma(data, "interference", *real) | {
        name: Case(instance, {"objective": "interference"}) for name, instance in others.items()
    }


def _under_intermodulation(data: Path) -> Cases:
    def carriers(count: int, gap: int, top: int, two: int, three: int) -> bmcp.Instance:
        mix = {"sources": [1], "spacing": {"2T3O": two, "3T3O": three}}
        plain = bmcp.Instance.from_matrix([[gap]], [count])
        return plain.restrict(allowed=range(1, top), intermod=[mix])

    most = {"objective": "unserved"}
    return {
        "a ruler of 9 marks": Case(carriers(9, 1, 200, two=1, three=1)),
        "40 carriers under 3T3O": Case(carriers(40, 14, 2560, two=2, three=2), most),
        "90 carriers under 2T3O": Case(carriers(90, 14, 2560, two=3, three=0), most),
    }


def _for_worst(data: Path) -> Cases:
    floors = {f"generated floor of {size}": costed.wifi_floor(size, 1) for size in (24, 100)}
    return {name: Case(own, {"objective": "worst"}) for name, own in floors.items()}


def _modulo(data: Path) -> Cases:
    folder = data / "networks" / "pci" / "pci_092"
    job = bmcp.pci(folder / "cells.csv", neighbours=folder / "neighbours.csv", mod=4, audit=True)
    return {folder.name: Case(job.instance, {"objective": "interference"})}


_AGAINST_PRODUCTS = ("carriers", "modular", "rulers")
SAMPLES = {
    "interference": Sample(_for_interference, 6),
    "empty band": Sample(_on_empty_band, 4),
    "dense": Sample(
        lambda data: {"generated a-100": Case(geometric(100, "a", 601))}, 15, ("wide",)
    ),
    "span": Sample(_for_span, 4),
    "changes": Sample(_for_changes, 4),
    "unserved": Sample(_for_unserved, 4),
    "channels": Sample(_for_channels, 12),
    "hard channels": Sample(lambda data: _calma(data, "channels", "scen01"), 55, ("ranks",)),
    "intermodulation": Sample(_under_intermodulation, 2, _AGAINST_PRODUCTS),
    "worst": Sample(_for_worst, 3),
    "moduli": Sample(_modulo, 4, ("residues",)),
}


def engines_of(sample: str) -> list[str]:
    if SAMPLES[sample].engines:
        return list(SAMPLES[sample].engines)
    rows = (*plain_engines.TABLE, *listed_engines.TABLE)
    names = dict.fromkeys(row.name for row in rows if _BOARDS[sample] in row.shares)
    return [name for name in names if name not in (*_AGAINST_PRODUCTS, "wide")]


def _renumbered(instance: bmcp.Instance, seed: int) -> bmcp.Instance:
    """Shuffle the cells. They keep their names, so a current plan stays valid."""
    with tempfile.TemporaryDirectory() as folder:
        bmcp.export(instance, path := Path(folder, "network.json"))
        document = json.loads(path.read_text())
        random.Random(seed).shuffle(document["cells"])
        path.write_text(json.dumps(document))
        return bmcp.read(path)


def _solve(case: Case, seed: int, seconds: float, without: str | None) -> Outcome:
    ACTIVE_PARAMS.set(Params(engines=ENGINES - {without}))
    advance, worked = scheduler._advance, {"relaxation"}  # that one can act without a slice

    def noting(task: Any) -> Any:
        worked.add(task.name)
        return advance(task)

    with mock.patch.object(scheduler, "_advance", noting):
        options = {"time_limit": seconds, "threads": 1, "seed": seed, **case.arguments}
        result = bmcp.solve_fast(case.instance, **options)
    value = None if result.value is None else float(result.value)
    if result.status in ("optimal", "infeasible"):
        taken = max(result.seconds, _SHORTEST)
        return Outcome(0, taken, value or 0, f"{result.seconds:.2f} s", sorted(worked))
    text = f"{float(result.lower_bound):.6g}.." + ("no plan" if value is None else f"{value:.6g}")
    return Outcome(result.gap, seconds, value or 0, text, sorted(worked))


def _measure(sample: str, name: str, case: Case, seed: int, folder: Path) -> dict[str, Outcome]:
    """Return the outcome with all engines, under "all", and without each."""
    path, seconds = folder / f"{sample} {name} {seed}.json", SAMPLES[sample].seconds
    if not path.exists():
        case = Case(_renumbered(case.instance, seed), case.arguments)
        whole = _solve(case, seed, seconds, None)
        outcomes = {"all": whole}
        for engine in engines_of(sample):
            # A run on one thread is repeatable, so it is the same without an engine that never ran.
            has_run = engine in whole.engines
            outcomes[engine] = _solve(case, seed, seconds, engine) if has_run else whole
        write_lines(path, [json.dumps(outcomes)])
    outcomes = {engine: Outcome(*own) for engine, own in json.loads(path.read_text()).items()}
    print(sample, name, seed, {engine: own.text for engine, own in outcomes.items()}, flush=True)
    return outcomes


def _median(outcomes: list[Outcome]) -> Outcome:
    return sorted(outcomes)[len(outcomes) // 2]


def _rows(sample: str, runs: dict[str, list[dict[str, Outcome]]]) -> Iterator[list[object]]:
    every = [run for own in runs.values() for run in own]
    for engine in ("all", *engines_of(sample)):
        medians = {
            name: [_median([run[side] for run in own]) for side in ("all", engine)]
            for name, own in runs.items()
        }
        name, (whole, without) = max(medians.items(), key=lambda item: _loss(*item[1]))
        ratio = geometric_mean(run[engine].seconds / run["all"].seconds for run in every)
        yield [
            f"**{sample}**" if engine == "all" else f"without `{engine}`",
            f"{sum(not run[engine].gap for run in every)} of {len(every)}",
            f"{mean(run[engine].gap for run in every):.2%}",
            f"{ratio:.2f}",
            *(["", "", ""] if engine == "all" else [name, whole.text, without.text]),
        ]


def _loss(whole: Outcome, without: Outcome) -> tuple[float, float]:
    """A gap hides a worse plan where the bound is 0, or where it rises at the same time."""
    rise = 1 - whole.value / without.value if without.value else 0
    return max(without.gap - whole.gap, rise), without.seconds / whole.seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=SAMPLES, default=list(SAMPLES))
    options, commit = parser.parse_args(), measured_commit()
    warnings.simplefilter("ignore", bmcp.InputWarning)
    (folder := Path(__file__).parent / "runs" / f"ablation-{commit}").mkdir(
        parents=True, exist_ok=True
    )
    for sample in options.only:
        runs = {
            name: [_measure(sample, name, case, seed, folder) for seed in _SEEDS]
            for name, case in SAMPLES[sample].load(options.data).items()
        }
        heading = ["engines", "proven", "mean gap", "time", "missed most on", "with", "without"]
        limits = f"1 thread and {SAMPLES[sample].seconds:g} s"
        origin = f"Each run had {limits}, on {hardware()}, at commit {commit}."
        text = f"{origin}\n\n{tables.markdown([heading, *_rows(sample, runs)])}"
        tables.write_table(tables.PAGES / "ablation.md", f"ablation {sample}", text)


if __name__ == "__main__":
    main()
