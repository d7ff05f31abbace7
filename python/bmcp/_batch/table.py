"""The paper's kind of table: value, bound and time for each method, and how the methods rank."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .._base.atomic import write_lines
from .._problem.units import with_unit
from .._result.csv_file import write_csv
from .records import Record, is_closed, unit_of_value, value_of

Records = Mapping[tuple[str, str], Record]  # by instance name and method
Repeats = Mapping[str, Sequence[str]]  # the names under which each instance has its runs

# An underscore between letters or digits is no markup, and is common in the names of instances.
_MARKUP = re.compile(r"[\\`*\[\]<>|~&$]|(?<![^\W_])_|_(?![^\W_])")


@dataclass
class Score:
    optimal: int = 0
    best: int = 0
    rank: float = 0.0


def _axes(records: Records) -> tuple[list[str], list[str]]:
    names, methods = zip(*records, strict=True)
    return list(dict.fromkeys(names)), list(dict.fromkeys(methods))


def scores(records: Records) -> dict[str, Score]:
    """The Friedman rank is by value alone: ties share their mean rank, and no plan ranks last."""
    names, methods = _axes(records)
    result = {method: Score() for method in methods}
    for name in names:
        found = [value_of(records[name, method]) for method in methods]
        values = [math.inf if value is None else value for value in found]
        for method, value in zip(methods, values, strict=True):
            score = result[method]
            score.optimal += is_closed(records[name, method])
            score.best += value == min(values) and (
                value < math.inf or is_closed(records[name, method])
            )
            ahead, level = sum(other < value for other in values), values.count(value)
            score.rank += (ahead + (level + 1) / 2) / len(names)
    return result


def time_cell(record: Record) -> str:
    """Seconds to the proof, TO for the time limit, or what else ended the run."""
    if is_closed(record):
        return f"{record['seconds']:.2f}"
    return "TO" if record["run"]["outcome"] == "done" else str(record["run"]["outcome"])


def _value_and_bound(record: Record) -> tuple[object, object]:
    value, bound = value_of(record), record["lower_bound"]
    if value is None and record["status"] == "infeasible":
        return "infeasible", None
    unit = unit_of_value(record)
    if value is None:
        return None, with_unit(bound, unit) if bound else None
    return with_unit(value, unit), with_unit(bound, unit)


def _rows(records: Records) -> list[list[object]]:
    names, methods = _axes(records)
    objective = next((r["objective"] for r in records.values() if "objective" in r), "span")
    columns = [
        f"{method} {column}" for method in methods for column in (objective, "bound", "time")
    ]
    rows: list[list[object]] = [["instance", *columns]]
    for name in names:
        rows.append([name])
        for method in methods:
            record = records[name, method]
            rows[-1] += [*_value_and_bound(record), time_cell(record)]
    totals = scores(records).values()
    for title, values in (
        ("#OPTIMAL", [str(score.optimal) for score in totals]),
        ("#BEST", [str(score.best) for score in totals]),
        ("average Friedman rank", [f"{score.rank:.2f}" for score in totals]),
    ):
        rows.append([title, *(cell for value in values for cell in (value, None, None))])
    return rows


def _as_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.splitlines()))


def as_markdown(rows: Sequence[Sequence[object]]) -> str:
    """The first row is the heading. The first column is set left, the others right."""
    cells = [["" if cell is None else _as_text(str(cell)) for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def _rows_of_repeats(records: Records, repeats: Repeats) -> list[list[object]]:
    columns = ("proven", "median", "worst", "median time", "worst time")
    methods = _axes(records)[1]
    rows: list[list[object]] = [["instance", *(f"{m} {own}" for m in methods for own in columns)]]
    for name, run_names in repeats.items():
        rows.append([name])
        for method in methods:
            runs = [records[own, method] for own in run_names]
            picked = median_and_worst(runs)
            rows[-1].append(f"{sum(map(is_closed, runs))} of {len(runs)}")
            rows[-1] += [*(_value_and_bound(run)[0] for run in picked), *map(time_cell, picked)]
    return rows


def median_and_worst(runs: Sequence[Record]) -> tuple[Record, Record]:
    """Runs rank by value and then by time. Of two in the middle, the worse is the median."""
    ranked = sorted(runs, key=_rank)
    return ranked[len(ranked) // 2], ranked[-1]


def _rank(record: Record) -> tuple[float, bool, float]:
    value = value_of(record)
    return math.inf if value is None else value, not is_closed(record), record["seconds"]


def markdown_table(records: Records, repeats: Repeats | None = None) -> str:
    return as_markdown(_rows_of_repeats(records, repeats) if repeats else _rows(records))


def save_tables(records: Records, folder: Path, repeats: Repeats | None = None) -> None:
    write_csv(folder / "summary.csv", _rows(records))
    write_lines(folder / "summary.md", [markdown_table(records, repeats), "\n"])
