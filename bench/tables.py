"""Turns the records of the campaigns into the tables of docs/benchmarks/."""

import csv
from collections.abc import Callable, Iterable
from pathlib import Path

from bmcp._batch.job import Record, is_closed, value_of
from bmcp._batch.table import Records, as_markdown, scores, time_cell

Rows = list[list[object]]

_PUBLISHED = {
    "obe": "OBE",
    "lpr": "LPR",
    "vns": "VNS",
    "cplex-cp": "CPLEX CP",
    "cplex-ilp": "CPLEX IP",
    "gurobi": "Gurobi",
}


def _names(records: Records) -> list[str]:
    return list(dict.fromkeys(name for name, _ in records))


def _methods(records: Records) -> list[str]:
    return list(dict.fromkeys(method for _, method in records))


def _of(records: Records, method: str) -> list[Record]:
    return [record for (_, own), record in records.items() if own == method]


def _megabytes(records: Iterable[Record]) -> int:
    return round(max(record["run"]["peak_memory"] or 0 for record in records) / 1e6)


def _cell(record: Record) -> str:
    value = value_of(record)
    if is_closed(record):
        return f"**{'infeasible' if value is None else value}** {record['seconds']:.1f} s"
    if record["status"] == "feasible" and record.get("objective") == "span" and record["max_span"]:
        return f"a plan, {record['seconds']:.1f} s"
    note = "" if record["run"]["outcome"] == "done" else f" ({record['run']['outcome']})"
    return f"{record['lower_bound']}..{'no plan' if value is None else value}{note}"


def _totals(records: Records) -> Rows:
    columns: dict[str, Callable[[list[Record]], object]] = {
        "proven": lambda own: sum(map(is_closed, own)),
        "total time (s)": lambda own: f"{sum(record['seconds'] for record in own):.1f}",
        "peak memory (MB)": _megabytes,
    }
    return [
        [title, *(total(_of(records, method)) for method in _methods(records))]
        for title, total in columns.items()
    ]


def grid(records: Records, ranked: bool = False) -> str:
    """A row for each instance, a column for each method or seed."""
    records = {
        (name.partition("@")[0], name.partition("@")[2] or method): record
        for (name, method), record in records.items()
    }
    methods = _methods(records)
    rows: Rows = [["instance", *methods]]
    rows += [[name, *(_cell(records[name, m]) for m in methods)] for name in _names(records)]
    rows += _totals(records)
    if ranked:
        ranks = scores(records).values()
        rows.append(["#BEST", *(score.best for score in ranks)])
        rows.append(["average Friedman rank", *(f"{score.rank:.2f}" for score in ranks)])
    return as_markdown(rows)


def against_published(records: Records, published: Path) -> str:
    with open(published) as file:
        figures = {(row["instance"], row["method"]): row for row in csv.DictReader(file)}

    def published_cell(name: str, method: str) -> str:
        row = figures.get((name, method))
        if row is None or not row["span"].isdigit():
            return ""
        return f"**{row['span']}**" if row["proven"] == "1" else row["span"]

    heading = ["instance", "span", "bound", "time (s)", "bound from", "MB"]
    rows: Rows = [[*heading, *(f"{title} (published)" for title in _PUBLISHED.values())]]
    for (name, _), record in records.items():
        span = f"**{record['span']}**" if record["status"] == "optimal" else record["span"]
        own = [span, record["lower_bound"], time_cell(record), record["lower_bound_source"]]
        rows.append(
            [name, *own, _megabytes([record]), *(published_cell(name, m) for m in _PUBLISHED)]
        )
    return as_markdown(rows)
