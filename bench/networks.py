"""Real networks, and benchmark instances with rules or another objective, as cases to solve."""

import csv
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bmcp
from bmcp import Instance

from .instances import benchmarks
from .recheck import RESULTS

GSM = ("K", "siemens1", "siemens2", "siemens3", "Swisscom")


@dataclass(frozen=True)
class Case:
    instance: Instance
    arguments: dict[str, Any] = field(default_factory=dict)  # for `solve_fast`


Cases = dict[str, Case]


def _known(data: Path, prefix: str, objective: str) -> list[str]:
    with open(data / "networks" / "known.csv") as file:
        rows = list(csv.DictReader(file))
    return [
        r["instance"]
        for r in rows
        if r["instance"].startswith(prefix) and r["objective"] == objective
    ]


def calma(objective: str) -> Callable[[Path], Cases]:
    return lambda data: {
        Path(name).name: Case(bmcp.read(data / "networks" / name), {"objective": objective})
        for name in _known(data, "calma/", objective)
    }


def calma_decisions(data: Path) -> Cases:
    """Any plan is an answer."""
    folder = data / "networks" / "calma-decision"
    names = [Path(name).name for name in _known(data, "calma-decision/", "span")]
    return {name: Case(bmcp.read(folder / f"var{name}.txt"), {"max_span": 10**6}) for name in names}


def fcc(data: Path) -> Cases:
    cases = {}
    for objective in ("span", "changes", "unserved"):
        for name in _known(data, "fcc/", objective):
            folder = data / "networks" / name
            current = {}
            if objective == "changes":
                with open(folder / "before.csv") as file:
                    current = {
                        "current": {
                            row["cell"]: int(row["channel"]) for row in csv.DictReader(file)
                        }
                    }
            cases[f"{folder.name}-{objective}"] = Case(
                bmcp.read(folder), {"objective": objective, **current}
            )
    return cases


def gsm(thresholds: tuple[float, ...], with_lists: bool) -> Callable[[Path], Cases]:
    def load(data: Path) -> Cases:
        cases = {}
        for name in GSM:
            for threshold in thresholds:
                scenario = data / "networks" / "gsm" / f"{name}.scen.gz"
                command = [sys.executable, data / "tools" / "cost259.py", scenario, str(threshold)]
                with tempfile.NamedTemporaryFile() as file:
                    subprocess.run(command + ["--col"] * (not with_lists), stdout=file, check=True)
                    cases[f"{name}-{threshold}"] = Case(bmcp.read(file.name))
        return cases

    return load


def _derived(
    make: Callable[[Instance, dict[int, list[int]], int, random.Random], Case],
) -> Callable[[Path], Cases]:
    """A case for each benchmark instance, made from our best plan for it and that plan's span."""

    def load(data: Path) -> Cases:
        cases = {}
        for name, instance in benchmarks(data / "instances").items():
            stored = json.loads((RESULTS / f"{name}.json").read_text())
            plan = {int(cell): channels for cell, channels in stored["colors"].items()}
            cases[name] = make(instance, plan, stored["span"], random.Random(name))
        return cases

    return load


def gaps(top: int, share: float, rng: random.Random) -> set[int]:
    """About this share of the channels up to `top`, in runs of 2 to 12."""
    blocked: set[int] = set()
    while len(blocked) < share * top:
        first = rng.randint(1, top)
        blocked.update(range(first, first + rng.randint(2, 12)))
    return blocked


def _band_for(span: int) -> int:
    return span * 3 // 2  # beyond where any good plan ends


@_derived
def shared_gaps(
    instance: Instance, plan: dict[int, list[int]], span: int, rng: random.Random
) -> Case:
    return Case(instance.restrict(blocked=gaps(_band_for(span), 0.15, rng)))


@_derived
def own_gaps(instance: Instance, plan: dict[int, list[int]], span: int, rng: random.Random) -> Case:
    return Case(
        instance.restrict(blocked={cell: gaps(_band_for(span), 0.15, rng) for cell in plan})
    )


@_derived
def planted(instance: Instance, plan: dict[int, list[int]], span: int, rng: random.Random) -> Case:
    """The rules spare the known plan, so its span stays the optimum."""
    blocked = {cell: gaps(span, rng.uniform(0, 0.3), rng) - set(own) for cell, own in plan.items()}
    fixed = {
        cell: [channel for channel in own if rng.random() < 0.05] for cell, own in plan.items()
    }
    return Case(instance.restrict(blocked=blocked, fixed=fixed))


@_derived
def narrow_band(
    instance: Instance, plan: dict[int, list[int]], span: int, rng: random.Random
) -> Case:
    return Case(instance, {"objective": "unserved", "max_span": span * 9 // 10})


@_derived
def lost_channels(
    instance: Instance, plan: dict[int, list[int]], span: int, rng: random.Random
) -> Case:
    network = instance.restrict(blocked=range(span // 2 - 1, span // 2 + 2))
    return Case(
        network, {"objective": "changes", "current": plan, "max_span": span + 3 + span // 50}
    )
