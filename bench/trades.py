"""Measures the four trades, and writes the tables of their page of the manual.

    python -m bench.trades DATA [--only TABLE ...] [--seeds N] [--share X]

Each figure is the median over the seeds, with 2 threads. `--share` scales the time limits.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high, median_low

import bmcp
from bmcp._trades.levels import in_dbm

from . import tables
from .report import hardware, measured_commit
from .trade_cases import campus, festival, gsm_tables, read, write

_GOLOMB = {7: 25, 8: 34, 9: 44, 10: 55, 11: 72, 12: 85, 13: 106, 14: 127, 15: 151, 16: 177, 17: 199}
_GOLOMB |= {18: 216, 19: 246, 20: 283, 21: 333, 22: 356, 23: 372, 24: 425, 25: 480, 26: 492}
_GOLOMB |= {27: 553, 28: 585}  # OEIS A003022

Rows = Iterator[list[object]]


@dataclass(frozen=True)
class Bench:
    networks: Path
    folder: Path
    seeds: range
    share: float

    def runs(self, solve: Callable, seconds: float, *problem: object, **options: object) -> list:
        limits = {"time_limit": seconds * self.share, "threads": 2}
        return [solve(*problem, seed=seed, **limits, **options) for seed in self.seeds]

    def command(self, *words: object) -> list[object]:
        """Return the seconds and the peak megabytes of a whole process, and its first line."""
        runs = []
        for seed in self.seeds:
            line = [
                sys.executable,
                "-m",
                "bmcp",
                *map(str, words),
                "-q",
                "--threads=2",
                f"--seed={seed}",
            ]
            started = time.monotonic()
            child = subprocess.Popen(
                line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
            )
            output, usage = child.stdout.read(), os.wait4(child.pid, 0)[2]
            runs.append(
                (time.monotonic() - started, usage.ru_maxrss // 1024, output.split("\n")[0])
            )
        seconds, megabytes, verdict = median_high(runs)
        return [f"{seconds:.2f}", megabytes, verdict]


def _after(results: list, name: str) -> list:
    return [result.figures[name].after for result in results]


def counts(bench: Bench) -> Rows:
    yield [
        "MHz",
        "spacing",
        "2T3O",
        "3T3O",
        "open source",
        "maker",
        "best before",
        "bmcp",
        "worst seed",
    ]
    for row in read(bench.networks / "mics" / "counts.csv"):
        own = [row[title] for title in ("allowed", "spacing", "2T3O", "3T3O")]
        units = [["unit", int(row["best"]) + 15, *own]]
        path = write(bench.folder / "units.csv", "name,count,allowed,spacing,2T3O,3T3O", units)
        placed = _after(bench.runs(bmcp.mics, 10, path), "main units placed")
        yield [
            *own,
            row["rfxp"] or row["rfutils"],
            row["maker"],
            row["best"],
            median_low(placed),
            min(placed),
        ]


def shows(bench: Bench) -> Rows:
    yield ["job", "seconds", "MB", "outcome"]
    rows = read(show := bench.networks / "mics" / "show.csv")
    heading, rows = ",".join(rows[0]), [list(row.values()) for row in rows]
    yield ["audit `show.csv`", *bench.command("mics", show, "--audit")]
    empty = write(bench.folder / "empty.csv", heading, ([*row[:-1], ""] for row in rows))
    yield ["plan it from nothing", *bench.command("mics", empty)]
    for at in range(9, len(rows), 10):
        rows[at][-1] = rows[at - 1][-1]
    spoiled = write(bench.folder / "spoiled.csv", heading, rows)
    yield [f"replan it with {len(rows) // 10} spoiled", *bench.command("mics", spoiled)]
    for units in (30, 100, 200, 300):
        yield [f"{units} units in 3 zones", *bench.command("mics", festival(bench.folder, units))]


def rulers(bench: Bench) -> Rows:
    yield ["marks", "optimum", "bmcp", "excess", "certified bound", "seconds to the plan"]
    mix = {"sources": [1], "spacing": {"2T3O": 1, "3T3O": 1}}
    for marks, optimum in _GOLOMB.items():
        plain = bmcp.Instance.from_matrix([[1]], [marks])
        instance = plain.restrict(allowed=range(2 * marks**2), intermod=[mix])
        results = sorted(
            bench.runs(bmcp.solve_fast, 30, instance, certify=True), key=lambda own: own.span
        )
        own = results[len(results) // 2]
        found = next(seconds for seconds, _, span in own.history if span == own.span)
        bound = bmcp.check(instance, own).verified_lower_bound
        yield [marks, optimum, own.span, f"{own.span / optimum - 1:.1%}", bound, f"{found:.1f}"]


def identities(bench: Bench) -> Rows:
    yield [
        "network",
        "cells",
        "published clashes",
        "changes",
        "bmcp's clashes",
        "changes",
        "worst seed",
    ]
    for row in read(bench.networks / "pci" / "published.csv"):
        folder = bench.networks / "pci" / row["instance"]
        options = {"neighbours": folder / "neighbours.csv", "mod": 4, "allowed": row["allowed"]}
        results = bench.runs(bmcp.pci, 30, folder / "cells.csv", **options)
        found = list(zip(_after(results, "clashes"), _after(results, "changes"), strict=True))
        published = (row[title] for title in ("instance", "cells", "clashes", "changes"))
        yield [*published, *median_high(found), max(found)[0]]


def campuses(bench: Bench) -> Rows:
    from .baselines import cp_sat_channels

    yield ["band", "question", "bmcp in 10 s (dBm)", "CP-SAT in 60 s (dBm)"]
    questions = {
        "total": ("interference", None),
        "worst": ("worst", None),
        "20 moves": ("interference", 20),
    }
    for band in ("2.4", "5", "6"):
        job = campus(bench.folder, 150, band)
        for name, (objective, moves) in questions.items():
            results = bench.runs(bmcp.wifi, 10, **job, objective=objective, max_moves=moves)
            figure = "worst access point (dBm)" if name == "worst" else "total interference (dBm)"
            instance = results[0].instance
            plan = cp_sat_channels.solve(instance, objective, moves, 60 * bench.share, threads=2)
            theirs = plan and in_dbm(
                bmcp.check(instance, {"colors": plan}, objective=objective).value
            )
            yield [band, name, median_high(_after(results, figure)), theirs or "no plan"]


def sizes(bench: Bench) -> Rows:
    yield ["job", "seconds", "MB", "outcome"]
    for size in (500, 5000):
        job = campus(bench.folder, size, "5")
        words = ("wifi", job["scan"], "--aps", job["aps"], "--band=5")
        yield [f"first plan of {size:,} access points", *bench.command(*words, "--time-limit=1.5")]
    folder = bench.networks / "pci" / "pci_097"
    words = ("pci", folder / "cells.csv", "--neighbours", folder / "neighbours.csv", "--mod=4")
    yield ["first plan of `pci_097`", *bench.command(*words, "--time-limit=1.5")]
    floor = (bench.networks / "wifi" / "floor_24.xlsx", "--allowed=1,6,11", "--certify", "--json")
    seconds, megabytes, _ = bench.command("solve", *floor, "--objective=worst")
    own = bmcp.read(floor[0], costs=True).restrict(allowed="1,6,11")
    report = bmcp.check(own, bmcp.solve_fast(own, objective="worst", certify=True))
    yield [
        "the worst load of `floor_24`",
        seconds,
        megabytes,
        f"{report.verified_lower_bound}, certified",
    ]


def scenario(bench: Bench) -> Rows:
    yield ["K in 10 s", "interference"]
    path = bench.networks / "gsm" / "K.scen.gz"
    own = bench.runs(bmcp.solve_fast, 10, path, objective="interference")
    yield ["from its scenario file", f"{median_high(result.value for result in own):.4f}"]
    own = bench.runs(bmcp.gsm, 10, **gsm_tables(bench.folder, path))
    yield ["from three tables", f"{median_high(_after(own, 'interference')):.4f}"]


TABLES = {
    own.__name__: own for own in (counts, shows, rulers, identities, campuses, sizes, scenario)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--share", type=float, default=1)
    options, commit = parser.parse_args(), measured_commit()
    warnings.simplefilter("ignore", bmcp.InputWarning)
    for name in options.only:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(
                options.data / "networks", Path(folder), range(options.seeds), options.share
            )
            rows = []
            for row in TABLES[name](bench):
                rows.append(row)
                print(*row, sep=" | ", flush=True)
        flags = f"--only {name} --seeds {options.seeds}" + f" --share {options.share:g}" * (
            options.share != 1
        )
        command = f"python -m bench.trades DATA {flags}"
        origin = f"The command is `{command}`, on {hardware()}, at commit {commit}."
        tables.write_table(tables.PAGES / "trades.md", name, f"{origin}\n\n{tables.markdown(rows)}")


if __name__ == "__main__":
    main()
