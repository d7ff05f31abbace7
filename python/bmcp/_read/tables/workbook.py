"""The sheets of an xlsx workbook as tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import repeat
from typing import Any

from ..._base.errors import InputError, import_extra
from ..._base.limits import MAX_MATRIX_CELLS, MAX_WORKBOOK_BYTES
from .rows import Row, Table
from .source import Place, Source

_MAX_ROWS = 1_048_576  # Excel's own limit
_MAX_ELEMENTS_IN_MEMORY = 5_000_000  # only worksheets are streamed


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


def workbook_tables(source: Source) -> list[Table]:
    with _damage_reported(source.place):
        has_formulas = _inspect(source)
        load = partial(import_extra("openpyxl", "excel").load_workbook, read_only=True)
        sheets = load(io.BytesIO(source.data), data_only=True).worksheets
        formulas = load(io.BytesIO(source.data)).worksheets if has_formulas else repeat(None)
    tables = []
    for sheet, written in zip(sheets, formulas, strict=False):
        place = Place(f"{source.place.name}, sheet {sheet.title!r}", "row")
        tables.append(Table(place, partial(_rows, sheet, written, place), sheet.title))
    return tables


def _inspect(source: Source) -> bool:
    """Refuse what would unpack too large. Returns whether any cell holds a formula."""
    has_formulas, elements = False, 0
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        # zipfile never reads past a declared size, so the sizes can be trusted.
        if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            limit = MAX_WORKBOOK_BYTES >> 20
            raise source.place.error(0, f"unpacks to more than the limit of {limit} MB")
        for name in archive.namelist():
            content = archive.read(name)
            if "worksheets/" in name:
                has_formulas |= re.search(rb"<(\w+:)?f[ />]", content) is not None
                rows = max(1, len(re.findall(rb"<(?:\w+:)?row[ >]", content)))
                elements += content.count(b"<") // rows
            elif name.endswith((".xml", ".rels")):
                elements += content.count(b"<")
    if elements > _MAX_ELEMENTS_IN_MEMORY:
        raise source.place.error(0, "its strings, styles or rows are above the size limit")
    return has_formulas


def _values(sheet: Any, place: Place) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    rows = sheet.iter_rows(values_only=True)
    while True:
        with _damage_reported(place):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _rows(sheet: Any, written: Any, place: Place) -> Iterator[Row]:
    formulas = repeat(()) if written is None else _values(written, place)
    total = 0
    for line, (values, texts) in enumerate(zip(_values(sheet, place), formulas, strict=False), 1):
        total += len(values)
        if line > _MAX_ROWS or total > MAX_MATRIX_CELLS:
            raise place.error(line, f"more than the limit of {MAX_MATRIX_CELLS:,} cells")
        cells = ["" if value is None else str(value).strip() for value in values]
        for column, (value, text) in enumerate(zip(values, texts, strict=False)):
            if value is None and text is not None:
                # Not 0: a number never computed is refused later, and a name is kept.
                cells[column] = "" if '""' in str(text) else str(text)
        if any(cells):
            yield line, cells
