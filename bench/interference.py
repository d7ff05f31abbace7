"""Measures the least interference beside toulbar2 and CP-SAT, and writes its page of the manual.

python -m bench.interference DATA [--only gsm|calma|generated]
"""

import argparse
import csv
import json
import resource
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import bmcp
from bmcp._base.atomic import write_lines

from . import tables
from .costed import generated_network, wifi_floor
from .report import hardware, measured_commit

_PAGE = Path(__file__).parent.parent / "docs" / "benchmarks" / "interference.md"
_SEEDS = 3  # for bmcp; the baselines have none
_PLOTTED = ("K", "Swisscom", "scen06", "graph13")
_ON_CP_SAT = (*_PLOTTED, "graph05", "CELAR6-SUB1", "floor-60-0")
_FAMILIES = ("gsm", "calma", "generated")
TABLES = [f"interference-{name}" for name in _FAMILIES]
Record = dict[str, Any]

# A dissertation credits Mannino, Oriolo and Ricci with a better plan than the list of costs has.
_QUOTED = {"siemens3": "4.73"}


class Case(NamedTuple):
    table: str
    name: str
    load: Callable[[], bmcp.Instance]
    known: str = ""
    seconds: float = 60


class Run(NamedTuple):
    case: Case
    method: str
    seconds: float
    seed: int = 0


def cases(data: Path) -> Iterator[Case]:
    with open(data / "networks" / "interference.csv") as file:
        for row in csv.DictReader(file):
            path = data / "networks" / row["instance"]
            table = "gsm" if path.parent.name == "gsm" else "calma"
            name = path.name.split(".")[0]
            yield Case(table, name, partial(bmcp.read, path), _QUOTED.get(name, row["upper"]))
    for size, seed in ((60, 0), (60, 1), (60, 2), (200, 0)):
        yield Case("generated", f"floor-{size}-{seed}", partial(wifi_floor, size, seed), seconds=10)
    for size in (2000, 20_000):
        yield Case(
            "generated", f"network-{size}", partial(generated_network, size, 100 * size), seconds=5
        )


def runs_of(case: Case) -> Iterator[Run]:
    yield Run(case, "bmcp", case.seconds)
    if case.table == "gsm":
        yield Run(case, "bmcp-short", 10)
    if case.table == "calma" or case.name in _ON_CP_SAT:
        yield Run(case, "toulbar2", case.seconds if case.table == "calma" else 10)
    if case.name in _ON_CP_SAT:
        yield Run(case, "cp-sat", 10)


def measure(run: Run) -> Record:
    """It runs in a process of its own, so that the peak of memory is this run's."""
    warnings.simplefilter("ignore", bmcp.InputWarning)
    instance = run.case.load()
    if run.method == "toulbar2":
        from .baselines import toulbar2

        return toulbar2.solve_either_way(instance, run.seconds)._asdict()
    if run.method == "cp-sat":
        from .baselines import cp_sat_costs

        return cp_sat_costs.solve(instance, run.seconds, threads=2)._asdict()
    options = {"objective": "interference", "threads": 2, "seed": run.seed, "certify": True}
    result = bmcp.solve_fast(instance, time_limit=run.seconds, **options)
    memory, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, time.monotonic()
    if not (report := bmcp.check(instance, result, require_proof=True)):
        raise RuntimeError(report.message)
    return {
        **{name: getattr(result, name) for name in ("value", "lower_bound", "seconds")},
        "history": [(seconds, value) for seconds, _, value in result.history if value is not None],
        "checking": time.monotonic() - started,
        "memory": memory,
    }


def record_of(run: Run, folder: Path) -> Record:
    """A finished run is kept, and not repeated."""
    path = folder / f"{run.case.name}.{run.method}.{run.seed}.json"
    if not path.exists():
        with ProcessPoolExecutor(1) as process:
            write_lines(path, [json.dumps(process.submit(measure, run).result(), default=str)])
    record: Record = json.loads(path.read_text())
    print(run.case.name, run.method, _outcome(record), flush=True)
    return record


def median_record(run: Run, folder: Path) -> Record:
    """Return the median run by gap and then by time, with the slowest check of any seed."""
    if not run.method.startswith("bmcp"):
        return record_of(run, folder)
    records = [record_of(run._replace(seed=seed), folder) for seed in range(_SEEDS)]
    records.sort(key=lambda own: (float(own["value"]) - float(own["lower_bound"]), own["seconds"]))
    return {**records[_SEEDS // 2], "checking": max(own["checking"] for own in records)}


def _outcome(record: Record | None) -> str:
    if record is None:
        return ""
    if record["value"] is None:
        return "no plan"
    value, bound = (f"{float(record[name]):.6g}" for name in ("value", "lower_bound"))
    return f"**{value}** in {record['seconds']:.1f} s" if value == bound else f"{bound}..{value}"


def table_text(table: str, records: dict[Case, dict[str, Record]]) -> str:
    columns: dict[str, Callable[[Case, dict[str, Record]], str]] = {
        "network": lambda case, own: case.name,
        "best published": lambda case, own: case.known,
        "bmcp, 10 s": lambda case, own: _outcome(own.get("bmcp-short")),
        "bmcp": lambda case, own: _outcome(own["bmcp"]),
        "first plan (s)": lambda case, own: f"{own['bmcp']['history'][0][0]:.2f}",
        "check (s)": lambda case, own: f"{own['bmcp']['checking']:.1f}",
        "memory (MB)": lambda case, own: str(own["bmcp"]["memory"]),
        "toulbar2": lambda case, own: _outcome(own.get("toulbar2")),
        "CP-SAT": lambda case, own: _outcome(own.get("cp-sat")),
    }
    rows = [item for item in records.items() if item[0].table == table]
    filled = {title: cell for title, cell in columns.items() if any(cell(*row) for row in rows)}
    lines = [list(filled), ["---"] + ["---:"] * (len(filled) - 1)]
    lines += [[cell(*row) for cell in filled.values()] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def plot(records: dict[Case, dict[str, Record]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3), layout="constrained")
    plotted = [item for item in records.items() if item[0].name in _PLOTTED]
    for axes, (case, own) in zip(figure.subplots(1, len(plotted)), plotted, strict=True):
        for method in ("bmcp", "toulbar2", "cp-sat"):
            ending = [(own[method]["seconds"], own[method]["value"])] * bool(own[method]["value"])
            points = [*own[method]["history"], *ending]
            times, values = ([float(point[i]) for point in points] for i in (0, 1))
            axes.step(
                times, values, where="post", marker="o", markevery=[-1] * bool(points), label=method
            )
        axes.axhline(float(case.known), color="grey", linestyle=":", label="best published")
        axes.set(title=case.name, xscale="log", yscale="log", xlabel="seconds")
    figure.axes[0].set_ylabel("cost")
    figure.axes[0].legend()
    figure.savefig(_PAGE.with_suffix(".png"), dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=_FAMILIES, default=_FAMILIES)
    options, commit = parser.parse_args(), measured_commit()
    (folder := Path(__file__).parent / "runs" / commit / "interference").mkdir(
        parents=True, exist_ok=True
    )
    records = {
        case: {run.method: median_record(run, folder) for run in runs_of(case)}
        for case in cases(options.data)
        if case.table in options.only
    }
    origin = f"These figures are from {hardware()}, at commit {commit}."
    for table in options.only:
        text = f"{origin}\n\n{table_text(table, records).rstrip()}"
        tables.write_table(_PAGE, f"interference-{table}", text)
    if {case.name for case in records} >= set(_PLOTTED):
        plot(records)


if __name__ == "__main__":
    main()
