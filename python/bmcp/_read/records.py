"""Reads a table whose every column is known by its heading, as the trades take them."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar

from .._base.errors import InputError, shorten
from .._problem.channel_lists import survey_list
from .._problem.notation import Quantity, Survey, digits_of, possible_marks
from .._problem.units import unit_in
from .tables.delimited import DELIMITERS, text_table
from .tables.headings import Heading, Role
from .tables.names import plain_text
from .tables.rows import HEAD_COLUMNS, Row, Table, cell_at, skip_titles
from .tables.source import Source
from .tables.survey import note_number
from .tables.workbook import is_workbook, workbook_tables

_T = TypeVar("_T")

_YES, _NO = ("yes", "y", "true", "1", "1.0", "x"), ("no", "n", "false", "0", "0.0")
_GUARD = re.compile(r"^'(?=[-=+@'\t\r])")  # our own CSV files keep text from running by this mark
_OWN_SHEETS = ("summary", "violations")


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of table may have."""

    required: tuple[Role, ...]
    texts: tuple[Role, ...] = ()
    numbers: tuple[Role, ...] = ()  # they may be required too
    lists: tuple[Role, ...] = ()  # of channels
    frequencies: tuple[Role, ...] = ()  # numbers that are in MHz unless they say otherwise
    repeated: tuple[Role, ...] = ()  # numbers that may have several columns
    outputs: tuple[Role, ...] = ()  # what a plan of ours adds, and which says nothing new

    @property
    def single(self) -> tuple[Role, ...]:
        roles = self.required + self.texts + self.numbers + self.lists + self.frequencies
        return tuple(dict.fromkeys(roles))

    def fit(self, cells: Sequence[str]) -> tuple[int, int, int]:
        """Rank a row as the heading: by its required roles, its known and its unknown columns."""
        titles = [title for cell in cells if (title := _tidied(cell))]
        roles = self.single + self.repeated + self.outputs
        known = sum(any(role.matches(title) for role in roles) for title in titles)
        return sum(role.is_in(titles) for role in self.required), known, known - len(titles)


def _tidied(cell: str) -> str:
    text = cell.strip()
    return "" if text == "-" else _GUARD.sub("", text)  # a dash is how people write "none"


class Records:
    """It is read a column at a time. An empty cell, or a missing column, gives None."""

    def __init__(self, table: Table, layout: Layout) -> None:
        line, titles = _heading_row(table, layout)
        self.place, self._layout = table.place, layout
        self.heading = heading = Heading(self.place, line, [plain_text(_tidied(t)) for t in titles])
        for role in layout.outputs:
            heading.take_all(role)
        self._columns = {role: heading.take(role) for role in layout.single}
        self._repeated = {role: heading.take_all(role) for role in layout.repeated}
        if missing := [role.word for role in layout.required if not self.has(role)]:
            raise heading.lacks(*missing)
        self.unused = heading.free()
        skip_titles(self.place, (row for row in table.head if row[0] < line))
        heading.warn_of_unused("; if one has a role, give --column ROLE=HEADING")
        body = [row for row in table.rows() if row[0] > line]
        heading.check_widths(body)
        for own_line, cells in body if not all(heading.cells) else _wider(body, len(titles)):
            heading.check_unnamed(own_line, [cell.strip() for cell in cells])
        self.lines, self._rows = [row[0] for row in body], [row[1] for row in body]
        self._texts: dict[int, list[str]] = {}
        self.notation = self.place.notation
        self.notation.take_survey = self._survey

    def __len__(self) -> int:
        return len(self.lines)

    def has(self, role: Role) -> bool:
        return self._columns.get(role) is not None

    def columns_of(self, role: Role) -> list[int]:
        column = self._columns.get(role)
        return self._repeated.get(role, [] if column is None else [column])

    def unit(self, role: Role) -> str | None:
        """Return the unit of frequency that the role's heading names."""
        return unit_in(cell_at(self.heading.cells, self._columns.get(role)))

    def error(self, row: int, cause: object) -> InputError:
        return self.place.error(self.lines[row], cause)

    def warn_of_rows(self, rows: Sequence[int], cause: str) -> None:
        """One warning names the first of these rows, and counts them all."""
        if len(rows):
            more = f" ({len(rows):,} such rows)" * (len(rows) > 1)
            self.place.warn(self.lines[rows[0]], cause + more)

    def texts(self, role: Role | int) -> list[str]:
        column = role if isinstance(role, int) else self._columns.get(role)
        if column is None:
            return [""] * len(self)
        if column not in self._texts:
            texts = [cells[column].strip() if column < len(cells) else "" for cells in self._rows]
            is_untidy = any(text[:1] == "'" or text == "-" for text in set(texts))
            self._texts[column] = list(map(_tidied, texts)) if is_untidy else texts
        return self._texts[column]

    def required_texts(self, role: Role) -> list[str]:
        return self.filled(role, [text or None for text in self.texts(role)])

    def values(self, role: Role | int, parse: Callable[[str], _T]) -> list[_T | None]:
        """Each distinct text is parsed once, since most repeat."""
        texts = self.texts(role)
        parsed: dict[str, _T | None] = {"": None}
        for text in dict.fromkeys(filter(None, texts)):
            try:
                parsed[text] = parse(plain_text(text))
            except InputError as error:
                raise self.error(texts.index(text), error) from None
        return list(map(parsed.__getitem__, texts))

    def wholes(self, role: Role, limit: int) -> list[int | None]:
        return self.values(role, lambda text: self.notation.whole(text, role.word, limit))

    def costs(self, role: Role) -> list[Decimal | None]:
        return self.values(role, lambda text: self.notation.cost(text, role.word))

    def answers(self, role: Role) -> list[bool | None]:
        return self.values(role, lambda text: yes_or_no(text, role.word))

    def filled(self, role: Role, values: Sequence[_T | None]) -> list[_T]:
        """Require a value in each row."""
        if None in values:
            raise self.error(values.index(None), f"this row has no {role.word}")
        return list(values)  # type: ignore[arg-type]

    def _survey(self) -> Survey:
        """No frequency has thousands of MHz, so one such as 470.125 shows the decimal mark."""
        survey, layout = Survey(), self._layout
        for role in layout.numbers + layout.lists + layout.frequencies + layout.repeated:
            default = "MHz" if role in layout.frequencies else None
            has_decimals = (self.unit(role) or default) in ("MHz", "GHz")
            texts = {text for column in self.columns_of(role) for text in self.texts(column)}
            for text in map(plain_text, texts - self.notation.stored):
                is_one = role not in layout.lists and possible_marks(digits_of(text))
                for number in [text] if is_one else survey_list(text, self.notation, survey):
                    note_number(number, Quantity.COST, survey)
                    if has_decimals and re.fullmatch(r"[0-9]{2,3}[.,][0-9]{3}", number):
                        survey.marks.add(number[-4])
        return survey


def yes_or_no(text: str, what: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise InputError(f"{what} must be yes or no, not {shorten(text)}")
    return text.lower() in _YES


def _wider(rows: list[Row], width: int) -> Iterator[Row]:
    return (row for row in rows if len(row[1]) > width)


def _heading_row(table: Table, layout: Layout) -> Row:
    """If no row has a known heading, the widest is the one that was meant."""
    if not table.head:
        raise table.place.error(0, "the table is empty")
    line, cells = max(table.head, key=lambda row: (layout.fit(row[1])[:2], len(row[1])))
    is_cut = len(cells) == HEAD_COLUMNS
    return next(row for row in table.rows() if row[0] == line) if is_cut else (line, cells)


class RecordReader:
    """It opens the tables of one job. A workbook may hold several of them, a sheet each."""

    def __init__(self, charset: str | None = None) -> None:
        self.charset = charset
        self.paths: list[str] = []
        self._unused_sheets: dict[str, Table | None] = {}  # by name; None once it is used

    def source(self, given: Any, unit: str | None = None) -> Source:
        if isinstance(given, str | os.PathLike):
            self.paths.append(os.fspath(given))
        return Source(given, self.charset, unit=unit)

    def read(self, given: Any, layout: Layout) -> Records:
        """`given` is a path or a DataFrame."""
        source = self.source(given, "MHz" if layout.frequencies else None)
        table = self._sheet(source, layout) if is_workbook(source) else _text(source, layout)
        return Records(table, layout)

    def _sheet(self, source: Source, layout: Layout) -> Table:
        sheets = [own for own in workbook_tables(source) if own.title not in _OWN_SHEETS]
        if not (sheets := [sheet for sheet in sheets if sheet.head]):
            raise source.place.error(0, "the workbook has no table")
        ranks = [_rank(sheet, layout) for sheet in sheets]
        best = [sheet for sheet, rank in zip(sheets, ranks, strict=True) if rank == max(ranks)]
        if len(best) > 1 and max(ranks)[0]:
            titles = " and ".join(repr(sheet.title) for sheet in best)
            raise source.place.error(0, f"the sheets {titles} fit alike; save the right one alone")
        for sheet in sheets:
            self._unused_sheets.setdefault(sheet.place.name, sheet)
        self._unused_sheets[best[0].place.name] = None
        return best[0]

    def warn_of_unused_sheets(self) -> None:
        for sheet in filter(None, self._unused_sheets.values()):
            sheet.place.warn(0, "not used, since another sheet fits the headings better")


def _rank(sheet: Table, layout: Layout) -> tuple[int, bool, int]:
    required, known, unknown = layout.fit(_heading_row(sheet, layout)[1])
    return required, not sheet.is_hidden, known + unknown


def _text(source: Source, layout: Layout) -> Table:
    """The delimiter is the one that gives the best heading."""
    tables = [text_table(source, verbatim=True, delimiter=mark) for mark in DELIMITERS[::-1]]

    def rank(table: Table) -> tuple[int, ...]:
        with suppress(InputError):
            cells = _heading_row(table, layout)[1]
            return *layout.fit(cells)[:2], len(cells)
        return ()

    return max(tables, key=rank)
