"""The paper's kind of table: span, bound and time for each method, and how the methods rank."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .._base.atomic import write_lines
from .._result.csv_file import write_csv
from .job import Record

Records = Mapping[tuple[str, str], Record]  # by instance name and method


@dataclass
class Score:
    optimal: int = 0
    best: int = 0
    rank: float = 0.0


def _axes(records: Records) -> tuple[list[str], list[str]]:
    names, methods = zip(*records, strict=True)
    return list(dict.fromkeys(names)), list(dict.fromkeys(methods))


def scores(records: Records) -> dict[str, Score]:
    """The Friedman rank is by span alone: ties share their mean rank, and no span ranks last."""
    names, methods = _axes(records)
    result = {method: Score() for method in methods}
    for name in names:
        found = [records[name, method]["span"] for method in methods]
        spans = [math.inf if span is None else span for span in found]
        for method, span in zip(methods, spans, strict=True):
            score = result[method]
            score.optimal += records[name, method]["status"] == "optimal"
            score.best += span == min(spans) < math.inf
            ahead, level = sum(other < span for other in spans), spans.count(span)
            score.rank += (ahead + (level + 1) / 2) / len(names)
    return result


def time_cell(record: Record) -> str:
    """Seconds to the proof, TO for the time limit, or what else ended the run."""
    if record["status"] == "optimal":
        return f"{record['seconds']:.2f}"
    return "TO" if record["run"]["outcome"] == "done" else str(record["run"]["outcome"])


def _rows(records: Records) -> list[list[object]]:
    names, methods = _axes(records)
    columns = [f"{method} {column}" for method in methods for column in ("span", "bound", "time")]
    rows: list[list[object]] = [["instance", *columns]]
    for name in names:
        rows.append([name])
        for method in methods:
            record = records[name, method]
            bound = None if record["span"] is None else record["lower_bound"]
            rows[-1] += [record["span"], bound, time_cell(record)]
    totals = scores(records).values()
    for title, values in (
        ("#OPTIMAL", [str(score.optimal) for score in totals]),
        ("#BEST", [str(score.best) for score in totals]),
        ("average Friedman rank", [f"{score.rank:.2f}" for score in totals]),
    ):
        rows.append([title, *(cell for value in values for cell in (value, None, None))])
    return rows


def as_markdown(rows: Sequence[Sequence[object]]) -> str:
    """The first row is the heading. The first column is set left, the others right."""
    cells = [
        ["" if cell is None else str(cell).replace("|", "\\|") for cell in row] for row in rows
    ]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def markdown_table(records: Records) -> str:
    return as_markdown(_rows(records))


def save_tables(records: Records, folder: Path) -> None:
    write_csv(folder / "summary.csv", _rows(records))
    write_lines(folder / "summary.md", [markdown_table(records), "\n"])
