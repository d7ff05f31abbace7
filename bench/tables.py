"""Turns the records of the campaigns into the tables of docs/benchmarks/."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high, median_low

from bmcp._base.atomic import write_lines
from bmcp._batch.records import Record, is_closed, value_of
from bmcp._batch.table import Records, median_and_worst, scores, time_cell

Rows = list[list[object]]
Published = dict[tuple[str, str], dict[str, str]]  # rows of published.csv, by instance and method

PAGES = Path(__file__).parent.parent / "docs" / "benchmarks"

_PUBLISHED = {
    "obe": "OBE",
    "lpr": "LPR",
    "vns": "VNS",
    "cplex-cp": "CPLEX CP",
    "cplex-ilp": "CPLEX IP",
    "gurobi": "Gurobi",
}
_PUBLISHED_EXACT = {
    "obe": "OBE",
    "fe": "FE",
    "sbe": "SBE",
    "pop-s-b": "POP-S-B",
    "poph-s-b": "POPH-S-B",
    "cplex-cp": "CPLEX CP",
    "cplex-ilp": "CPLEX IP",
    "gurobi": "Gurobi",
}


@dataclass(frozen=True)
class Conditions:
    """How some columns of a table were measured."""

    columns: str
    limits: str
    hardware: str
    commit: str


def markdown(rows: Rows) -> str:
    """The first row is the heading. Unlike in a batch's summary, a cell may hold markup."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def caption(command: str, conditions: Sequence[Conditions]) -> str:
    """Names the command and the conditions, and warns of columns that are not like for like."""
    lines = [f"The command is `{command}`.", ""]
    lines += [
        f"- {own.columns} had {own.limits}, on {own.hardware}, at commit {own.commit}."
        for own in conditions
    ]
    differences = []
    if len({own.hardware for own in conditions}) > 1:
        differences.append("come from different processors")
    if len({own.limits for own in conditions}) > 1:
        differences.append("had different limits")
    if differences:
        lines += ["", f"The columns {' and '.join(differences)}, so they are not like for like."]
    return "\n".join(lines)


def write_table(page: Path, name: str, text: str) -> None:
    """Replaces what stands between the table's two markers, and keeps the rest of the page."""
    opening, closing = f"<!-- table {name} -->", "<!-- end of table -->"
    place = re.compile(f"{re.escape(opening)}.*?{closing}", re.DOTALL)
    written, count = place.subn(lambda _: f"{opening}\n\n{text}\n\n{closing}", page.read_text())
    if count != 1:
        raise ValueError(f"{page} must have exactly one place marked {opening}")
    write_lines(page, [written])


def _names(records: Records) -> list[str]:
    return list(dict.fromkeys(name for name, _ in records))


def _methods(records: Records) -> list[str]:
    return list(dict.fromkeys(method for _, method in records))


def _of(records: Records, method: str) -> list[Record]:
    return [record for (_, own), record in records.items() if own == method]


def _megabytes(records: Iterable[Record]) -> int:
    return round(max(record["run"]["peak_memory"] or 0 for record in records) / 1e6)


def _cell(record: Record | None) -> str:
    if record is None:
        return ""
    value = value_of(record)
    if is_closed(record):
        return f"**{'infeasible' if value is None else value}** {record['seconds']:.1f} s"
    if record["status"] == "feasible" and record.get("objective") == "span" and record["max_span"]:
        return f"a plan, {record['seconds']:.1f} s"
    note = "" if record["run"]["outcome"] == "done" else f" ({record['run']['outcome']})"
    return f"{record['lower_bound']}..{'no plan' if value is None else value}{note}"


def _totals(records: Records) -> Rows:
    columns = [_of(records, method) for method in _methods(records)]
    return [
        ["proven", *(f"{sum(map(is_closed, own))} of {len(own)}" for own in columns)],
        ["total time (s)", *(f"{sum(r['seconds'] for r in own):.1f}" for own in columns)],
        ["peak memory (MB)", *map(_megabytes, columns)],
    ]


def grid(records: Records, ranked: bool = False) -> Rows:
    """Gives each instance a row, and each method or seed a column. A method that ran on a sample
    leaves the other cells empty."""
    records = {
        (name.partition("@")[0], name.partition("@")[2] or method): record
        for (name, method), record in records.items()
    }
    methods = _methods(records)
    rows: Rows = [["instance", *methods]]
    rows += [[name, *(_cell(records.get((name, m))) for m in methods)] for name in _names(records)]
    rows += _totals(records)
    if ranked:
        ranks = scores(records).values()
        rows.append(["#BEST", *(score.best for score in ranks)])
        rows.append(["average Friedman rank", *(f"{score.rank:.2f}" for score in ranks)])
    return rows


def by_seed(records: Records) -> Rows:
    """Sums up each seed's runs of all instances."""
    rounds = list(zip(*(record["seeds"] for record in records.values()), strict=True))
    proven = [sum(map(is_closed, runs)) for runs in rounds]
    seconds = [round(sum(run["seconds"] for run in runs)) for runs in rounds]
    return [
        ["seed", *range(len(rounds)), "median"],
        ["proven", *proven, median_low(proven)],
        ["total time (s)", *seconds, median_high(seconds)],
    ]


def read_published(path: Path) -> Published:
    with open(path) as file:
        return {(row["instance"], row["method"]): row for row in csv.DictReader(file)}


def against_published(records: Records, published: Published) -> Rows:
    def published_cell(name: str, method: str) -> str:
        row = published.get((name, method))
        if row is None or not row["span"].isdigit():
            return ""
        return f"**{row['span']}**" if row["proven"] == "1" else row["span"]

    heading = ["instance", "span", "bound", "time (s)", "worst (s)", "seeds proven"]
    heading += ["bound from", "MB"]
    rows: Rows = [[*heading, *(f"{title} (published)" for title in _PUBLISHED.values())]]
    for (name, _), record in records.items():
        span = f"**{record['span']}**" if record["status"] == "optimal" else record["span"]
        runs = record["seeds"]
        own = [span, record["lower_bound"], *map(time_cell, median_and_worst(runs))]
        own += [sum(map(is_closed, runs)), record["lower_bound_source"], _megabytes(runs)]
        rows.append([name, *own, *(published_cell(name, method) for method in _PUBLISHED)])
    return rows


def proofs_against_published(records: Records, published: Published) -> Rows:
    """Counts the proofs of each method, and sets its time for those on GEOM beside `auto`'s."""
    own_seconds = {name: record["seconds"] for (name, _), record in records.items()}
    proofs = {"`auto`": {n: own_seconds[n] for (n, _), r in records.items() if is_closed(r)}}
    for (name, method), row in published.items():
        if method in _PUBLISHED_EXACT and row["proven"] == "1":
            title = f"{_PUBLISHED_EXACT[method]} (published)"
            proofs.setdefault(title, {})[name] = float(row["seconds"])
    times = ["time for its GEOM proofs (s)", "`auto` on the same instances (s)"]
    rows: Rows = [["method", "GEOM proven", "MS-CAP proven", *times]]
    for title, seconds in proofs.items():
        geom = [name for name in seconds if name.startswith("GEOM")]
        totals = [f"{sum(of[name] for name in geom):,.1f}" for of in (seconds, own_seconds)]
        rows.append([title, len(geom), len(seconds) - len(geom), *totals])
    return rows
