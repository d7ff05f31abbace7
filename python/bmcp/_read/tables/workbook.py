"""The sheets of an xlsx workbook as tables."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import repeat
from typing import Any

from ..._base.errors import InputError, import_extra, shorten
from ..._base.limits import MAX_MATRIX_CELLS, MAX_WORKBOOK_BYTES
from ..._problem.notation import Basis, Survey, is_number
from ..._problem.units import unit_in
from .headings import stated_unit
from .names import plain_text
from .number_formats import displayed
from .place import Place
from .rows import Row, Table, cell_at
from .source import Source
from .survey import survey_rows

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAX_ROWS = 1_048_576  # Excel's own limit
_MAX_ELEMENTS_IN_MEMORY = 5_000_000  # only worksheets are streamed
_DISPLAYED_DIGITS = 15  # what lies beyond is the noise of a formula's arithmetic
# These built-in formats are East Asian and Thai dates, which openpyxl takes for numbers.
_LOCAL_DATE_FORMATS = frozenset((*range(27, 37), *range(50, 59), *range(71, 82)))
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")  # or the underscore of such text


@contextmanager
def _damage_reported(place: Place) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        raise place.error(0, f"not a readable xlsx workbook: {error}") from None


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLD_EXCEL))


def workbook_tables(source: Source, strip: bool = True) -> list[Table]:
    if source.data.startswith(_OLD_EXCEL):
        raise source.place.error(0, "an old or encrypted Excel file; save it as xlsx or CSV")
    with _damage_reported(source.place):
        contents = _Contents(source)
        load = partial(import_extra("openpyxl", "excel").load_workbook, read_only=True)
        sheets = load(io.BytesIO(source.data), data_only=True).worksheets
        formulas = (
            load(io.BytesIO(source.data)).worksheets if contents.has_formulas else repeat(None)
        )
        tables = []
        for values, written in zip(sheets, formulas, strict=False):
            if contents.strings is not None:
                values._shared_strings = contents.strings
            sheet = _Sheet(source.place, values, written, contents, strip)
            is_hidden = values.sheet_state != "visible"
            peek = partial(sheet.rows, strict=False)
            tables.append(Table(sheet.place, sheet.rows, values.title, is_hidden, peek))
    return tables


class _Contents:
    """Refuses what would unpack too large, and notes what a streaming reader does not show."""

    def __init__(self, source: Source) -> None:
        import zipfile

        self.has_formulas = self.awaits_recalculation = False
        self.merged: dict[str, list[bytes]] = {}  # ranges, by the sheet's path
        self.strings: list[str] | None = None  # the shared ones, where openpyxl would misread them
        elements, escaped = 0, None
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            # zipfile never reads past a declared size, so the sizes can be trusted.
            if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
                limit = MAX_WORKBOOK_BYTES >> 20
                raise source.place.error(0, f"unpacks to more than the limit of {limit} MB")
            for name in archive.namelist():
                content = archive.read(name)
                if "worksheets/" in name:
                    self.has_formulas |= re.search(rb"<(\w+:)?f[ />]", content) is not None
                    self.merged[name] = re.findall(rb"mergeCell\s+ref=.([A-Z0-9:]+)", content)
                    rows = max(1, len(re.findall(rb"<(?:\w+:)?row[ >]", content)))
                    elements += content.count(b"<") // rows
                elif name.endswith((".xml", ".rels")):
                    elements += content.count(b"<")
                    if name.endswith("sharedStrings.xml") and b"_x005F_" in content:
                        escaped = content
                    self.awaits_recalculation |= bool(
                        re.search(rb"fullCalcOnLoad=.(1|true)", content)
                    )
        if elements > _MAX_ELEMENTS_IN_MEMORY:
            raise source.place.error(0, "its strings, styles or rows are above the size limit")
        if escaped:
            # openpyxl drops this escape, and the text after it would then pass for another.
            reader = import_extra("openpyxl.reader.strings", "excel").read_string_table
            self.strings = reader(io.BytesIO(escaped.replace(b"_x005F_", b"_x005f_")))


class _Sheet:
    def __init__(
        self, book: Place, values: Any, written: Any, contents: _Contents, strip: bool
    ) -> None:
        """`written` is the same sheet with its formulas, or None if it has none."""
        from openpyxl.utils import range_boundaries

        sheet = Place(f"{book.name}, sheet {values.title!r}", book.notation, is_sheet=True)
        self.place = sheet.with_notation(".", Basis.HINT, self._survey)
        self._values, self._written, self._strip = values, written, strip
        self._awaits_recalculation = contents.awaits_recalculation
        self._is_unit_read: dict[str, bool] = {}  # for each unit that a format has displayed
        self._merged: dict[int, list[tuple[str, int, int, int]]] = {}  # by first row
        for reference in map(bytes.decode, contents.merged.get(values._worksheet_path, ())):
            left, top, right, bottom = range_boundaries(reference)
            self._merged.setdefault(top, []).append((reference, left - 1, right, bottom))

    def rows(self, strict: bool = True) -> Iterator[Row]:
        formulas = repeat(()) if self._written is None else self._cells(self._written)
        spreading: list[tuple[str, int, int, int]] = []  # text, first column, end, last row
        total = 0
        for line, (row, written) in enumerate(
            zip(self._cells(self._values), formulas, strict=False), 1
        ):
            cells = [self._text(cell, line if strict else None) for cell in row]
            for column, (cell, formula) in enumerate(zip(row, written, strict=False)):
                if formula.data_type == "f" and not self._has_result(cell):
                    cells[column] = "0"  # so that the sheet is seen to hold numbers
                    if strict:
                        raise self.place.error(
                            line,
                            f"the formula in cell {formula.coordinate} has no stored result; open "
                            "the workbook in a spreadsheet program, recalculate and save it",
                        )
            spreading = [entry for entry in spreading if entry[3] >= line]
            spreading += self._merged_from(line, cells)
            for text, first, end, _ in spreading:
                cells += [""] * (end - len(cells))
                cells[first:end] = [text] * (end - first)
            total += len(cells)
            if line > _MAX_ROWS or total > MAX_MATRIX_CELLS:
                raise self.place.error(line, f"more than the limit of {MAX_MATRIX_CELLS:,} cells")
            if any(cells):
                yield line, cells

    def _survey(self) -> Survey:
        return survey_rows(self.rows(strict=False), self.place.notation)

    def _text(self, cell: Any, line: int | None) -> str:
        """Return what the cell displays, with a number in full. Only a `line` gets warnings."""
        value = cell.value
        if type(value) in (int, float):
            return self._number_text(cell, line)
        text = "" if value is None else str(value)
        text = _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), text)
        return plain_text(text).strip() if self._strip else text

    def _number_text(self, cell: Any, line: int | None) -> str:
        value, notation = cell.value, self.place.notation
        text = str(value) if type(value) is int else f"{value:.{_DISPLAYED_DIGITS}g}"
        if "." in text:
            notation.stored.add(text)
        if not cell.has_style:
            return text
        with _damage_reported(self.place):
            if cell.style_array.numFmtId in _LOCAL_DATE_FORMATS:
                from openpyxl.utils.datetime import from_excel

                return str(from_excel(value))
            shown = cell.number_format
        if "#,#" in shown and text.isdigit() and value >= 1000:
            notation.shown_in_groups.add(text)
        if line is None or (display := displayed(shown, text)) is None:
            return text
        if display.unit not in self._is_unit_read:
            is_read = not unit_in(display.unit) or stated_unit(self.place, line, display.unit)
            self._is_unit_read[display.unit] = bool(is_read)
        if not self._is_unit_read[display.unit]:
            return text
        notation.stored.add(text := f"{display.number:f}")
        return f"{text} {display.unit}"

    def _has_result(self, cell: Any) -> bool:
        """Libraries that cannot calculate store nothing, or store 0 and ask for a recalculation."""
        if cell.value is None:
            return bool(cell.data_type == "str")  # a formula whose result is the empty text
        return not (self._awaits_recalculation and cell.value == 0)

    def _merged_from(self, line: int, cells: list[str]) -> Iterator[tuple[str, int, int, int]]:
        """A merged number counts in every cell that it covers. Text counts only downwards, since
        across a row it is a title."""
        for reference, first, end, last_row in self._merged.get(line, ()):
            text = cell_at(cells, first)
            if is_number(text) or (text and last_row > line):
                self.place.warn(line, f"the merged cells {reference} all count as {shorten(text)}")
                yield text, first, end if is_number(text) else first + 1, last_row

    def _cells(self, sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # the stated size is often wrong
        rows = sheet.iter_rows()
        while True:
            with _damage_reported(self.place):
                row = next(rows, None)
            if row is None:
                return
            yield row
