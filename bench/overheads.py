"""Times bmcp against the least that a task could take, turn and turn about, and writes the tables
into docs/benchmarks/costs.md.

python -m bench.overheads DATA [--only overheads|bare]
"""

import argparse
import csv
import gzip
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

import bmcp
from bmcp._problem.generate import geometric
from bmcp._problem.graph import Graph

from . import instances, tables
from .baselines import bare
from .report import hardware, measured_commit
from .suites import PAPERS_OBE

Row = list[object]
Task = Callable[[], object]

_BMCP = Path(sys.executable).with_name("bmcp")
_OBE_SECONDS = 40


def _seconds(task: Task) -> float:
    started = time.perf_counter()
    task()
    return time.perf_counter() - started


def _compared(what: str, own: Task, against: str, other: Task, rounds: int) -> Row:
    pairs = [(_seconds(own), _seconds(other)) for _ in range(rounds)]
    first, second = map(median, zip(*pairs, strict=True))
    return [
        what,
        f"{first:.2f}",
        against,
        f"{second:.2f}",
        f"{median(a / b for a, b in pairs):.2f}",
    ]


def _command(*words: object) -> Task:
    return partial(subprocess.run, list(map(str, words)), capture_output=True, check=True)


_IMPORT_NUMPY = ('`python -c "import numpy"`', _command(sys.executable, "-c", "import numpy"))


def _reading(folder: Path) -> Iterator[Row]:
    edges = [(v // 10 + 1, v // 10 + 2 + v % 10, 1 + v % 9) for v in range(1_000_000)]
    table, dimacs = folder / "edges.csv", folder / "edges.col"
    table.write_text("from,to,separation\n" + "".join("c{},c{},{}\n".format(*e) for e in edges))
    dimacs.write_text("p band 100011 1000000\n" + "".join("e {} {} {}\n".format(*e) for e in edges))
    del edges

    def split() -> object:
        with open(table, newline="") as file:
            return list(csv.reader(file))

    for name, path in (("CSV", table), ("DIMACS", dimacs)):
        what = f"Reading a million edges from {name}"
        yield _compared(what, partial(bmcp.read, path), "`list(csv.reader(...))`", split, 3)


def _reading_scenario(path: Path) -> Row:
    def split() -> object:
        with gzip.open(path, "rt") as file:
            return [line.split() for line in file]

    what = "Reading the scenario siemens3"
    return _compared(what, partial(bmcp.read, path), "splitting its lines into words", split, 5)


def _replanning(folder: Path) -> list[Row]:
    """The band is that of the old plan. The easy cell is the first whose demand is below the top,
    and the hard one is the first of the bottleneck."""
    network, plan = folder / "grown.col", folder / "today.csv"
    before = geometric(12_000, "sparse", 1000, True)
    (today := bmcp.solve_fast(before, time_limit=20)).save(plan)
    graph, rows = before._graph, []
    cells = {
        "for one more channel": (graph.demands < graph.demands.max()).argmax(),
        "when a bottleneck cell gains one": before.labels.index(next(iter(today.bottleneck))),
    }
    for change, cell in cells.items():
        demands = graph.demands.copy()
        demands[cell] += 1
        grown = bmcp.Instance(before.labels, Graph(demands, graph.cosite, graph.edges))
        bmcp.export(grown, network)
        flags = ["--objective", "changes", "--current", plan, "--max-span", today.span]
        what = f"Replanning 12,000 cells {change}, from the shell"
        rows.append(_compared(what, _command(_BMCP, "solve", network, *flags), *_IMPORT_NUMPY, 3))
    return rows


def overheads(data: Path) -> list[Row]:
    easy = _command(_BMCP, "solve", data / "instances" / "geom" / "GEOM20.col")
    rows: list[Row] = [["task", "seconds", "against", "seconds", "ratio"]]
    rows.append(_compared("Solving GEOM20 from the shell", easy, *_IMPORT_NUMPY, 21))
    rows.append(_reading_scenario(data / "networks" / "gsm" / "siemens3.scen.gz"))
    with tempfile.TemporaryDirectory() as folder:
        rows += [*_reading(Path(folder)), *_replanning(Path(folder))]
    return rows


def against_bare(data: Path) -> list[Row]:
    """Both run at the same moment, a core each, so that the machine's noise hits them alike."""
    bare.build()
    rows: list[Row] = [["instance", "`obe` (s)", "bare C++ (s)", "ratio"]]
    with ThreadPoolExecutor(1) as beside:
        for name, instance in instances.chosen(PAPERS_OBE)(data / "instances").items():
            pairs = []
            for seed in range(1, 6):
                renumbered = instances.renumbered(instance, seed)
                other = beside.submit(bare.solve, renumbered, _OBE_SECONDS)
                own = bmcp.solve_fast(renumbered, method="obe", time_limit=_OBE_SECONDS)
                span, seconds = other.result()
                assert span is None or own.lower_bound <= span <= own.span
                pairs.append((own.seconds, seconds))
            first, second = map(median, zip(*pairs, strict=True))
            rows.append([name, f"{first:.2f}", f"{second:.2f}", f"{first / second:.2f}"])
    return rows


# Each table has the function that measures it, and its limits in words.
TABLES = {
    "overheads": (overheads, "no time limit"),
    "bare": (against_bare, f"1 thread and {_OBE_SECONDS} s a run"),
}


def text_of(name: str, rows: list[Row], machine: str, commit: str) -> str:
    """Returns all that stands between the markers of this table in its page."""
    conditions = tables.Conditions("Each task", TABLES[name][1], machine, commit)
    caption = tables.caption(f"python -m bench.overheads DATA --only {name}", [conditions])
    return f"{caption}\n\n{tables.markdown(rows)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    options = parser.parse_args()
    warnings.simplefilter("ignore", bmcp.InputWarning)
    machine, commit = hardware(), measured_commit()
    for name in options.only:
        measure, _ = TABLES[name]
        text = text_of(name, measure(options.data), machine, commit)
        tables.write_table(tables.PAGES / "costs.md", name, text)


if __name__ == "__main__":
    main()
