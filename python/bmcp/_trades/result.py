"""The public result of a trade, and its files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .._base.atomic import FilePath, suffix_among
from .._base.errors import InputError, import_extra
from .._problem.instance import Instance
from .._result.csv_file import write_csv
from .._result.presentation import Figure, Map, PlanTable, Presentation, Spectrum
from .._result.summary import table_as_html
from .._result.workbook_file import PLAN_SHEET, write_sheets


def output_suffix(path: FilePath) -> str:
    suffix = suffix_among(path, (".csv", ".xlsx", ".html"), "a plan")
    if suffix == ".xlsx":
        import_extra("openpyxl", "excel")
    return suffix


def save_table(path: FilePath, table: PlanTable, **sheets: Sequence[Sequence[object]]) -> None:
    rows: list[list[object]] = [list(table.headings), *table.rows]
    if output_suffix(path) == ".xlsx":
        write_sheets(path, {PLAN_SHEET: rows, **sheets})
    else:
        write_csv(path, rows)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class TradeResult:
    """A plan or an audit, in the words of its trade. `print` shows what the command does."""

    status: str
    """For a plan: optimal, feasible, infeasible or unknown. For an audit: valid or invalid."""
    instance: Instance
    """The network that the tables describe, for `solve_fast`, `check` and `export`."""
    seconds: float
    interrupted: bool
    _shown: Presentation
    _pictures: Callable[[], tuple[Map | None, Spectrum | None]]  # only a page needs them

    @property
    def figures(self) -> dict[str, Figure]:
        """Each measure by its name, as (before, after). An audit has only the first."""
        return dict(self._shown.figures)

    @property
    def violations(self) -> tuple[str, ...]:
        """The rules that an audited plan breaks, in words."""
        return tuple(self._shown.violations)

    def to_frame(self) -> Any:
        """The plan as a pandas DataFrame, with the columns of a saved table."""
        headings, rows, _ = self._shown.table
        plain = [[float(own) if isinstance(own, Decimal) else own for own in row] for row in rows]
        return import_extra("pandas", "frames").DataFrame(plain, columns=headings)

    def save(self, path: FilePath) -> None:
        """Write a `.csv`, `.xlsx` or `.html` file atomically."""
        shown = self._shown
        if output_suffix(path) == ".html":
            from .._result.page import write_page

            write_page(path, shown, *self._pictures())
        elif not shown.table.rows:
            raise InputError(f"{path}: not written, since there is no plan")
        else:
            sentences = (*shown.verdict, shown.question, *shown.notes)
            summary = [*shown.figure_rows(), *zip(sentences)]
            broken = list(zip(("violation", *shown.violations)))
            sheets = {"violations": broken} if shown.violations else {}
            save_table(path, shown.table, summary=summary, **sheets)

    def __str__(self) -> str:
        return self._shown.as_text()

    def __repr__(self) -> str:
        return f"<TradeResult, {self.status}: {self._shown.verdict[0]}>"

    def _repr_html_(self) -> str:
        headings, rows, shown = self._shown.table
        plan: list[Sequence[object]] = (
            [headings[:shown], *(row[:shown] for row in rows)] if rows else []
        )
        return table_as_html(self._shown.verdict, self._shown.figure_rows(), plan)
