"""A table is rows of cells, from delimited text or from a sheet."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..._base.errors import shorten
from ..._base.notices import muted
from ..._problem.notation import is_number
from ..._problem.units import unit_in
from .headings import SEPARATION, require_cost_title, stated_unit
from .place import Place

Row = tuple[int, list[str]]  # the line, and its cells

HEAD_ROWS = 50
HEAD_COLUMNS = 100
_MAX_HEAD_CELLS = 8_000_000  # more than the longest line can hold, and only seconds to split
_CAPTION = re.compile(r"sep=.?|(?:problem|(?:\w+ )?matrix)(?: for)?\W*(?:\w+\W*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A text file or a sheet."""

    place: Place
    rows: Callable[[], Iterator[Row]]  # those that are not empty; may be called repeatedly
    title: str = ""
    is_hidden: bool = False
    peek: Callable[[], Iterator[Row]] | None = None  # like `rows`, but refuses no cell
    is_spaced: bool = False  # whether spaces are its delimiter

    @cached_property
    def head(self) -> list[Row]:
        """The top left corner, which is enough to tell what the table is."""
        head: list[Row] = []
        size = 0
        with muted():
            for line, cells in islice((self.peek or self.rows)(), HEAD_ROWS):
                if (size := size + len(cells)) > _MAX_HEAD_CELLS:
                    limit = f"the limit of {_MAX_HEAD_CELLS:,} entries"
                    raise self.place.error(line, f"its first rows have more than {limit}")
                head.append((line, cells[:HEAD_COLUMNS]))
        return head


def cell_at(cells: Sequence[str], column: int | None) -> str:
    """Return the empty text if the column does not exist, or the row ends before it."""
    return "" if column is None or column >= len(cells) else cells[column]


def trimmed(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return list(cells[:end])


def has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def skip_titles(place: Place, rows: Iterable[Row], above_separations: bool = False) -> None:
    """Name each line that is passed over, unless it only says what follows."""
    for line, cells in rows:
        text = " ".join(cell for cell in cells if cell)
        if not _CAPTION.fullmatch(text) and not (above_separations and SEPARATION.matches(text)):
            place.warn(line, f"skipped {shorten(text)} as a title")


def is_headed_separation(table: Table, first_line: int) -> bool:
    """Whether the word stands above this line, as a title or in the corner of a matrix, or in the
    name of the sheet."""
    above = [" ".join(cells) for line, cells in table.head if line < first_line]
    return any(re.search(r"\bseparations?\b", text, re.I) for text in (*above, table.title))


def require_cost_titles(table: Table, first_line: int) -> None:
    """Test the titles above this line, the corner of a matrix, and the name of the sheet."""
    require_cost_title(table.place, 0, table.title)
    row_names = {cells[0] for line, cells in table.head if line >= first_line}
    for line, cells in table.head:
        text = " ".join(cells) if table.is_spaced else next(filter(None, cells), "")
        if line < first_line and row_names.isdisjoint(text.split() if table.is_spaced else [text]):
            require_cost_title(table.place, line, text)


def unit_of_separations(table: Table, first_line: int) -> str | None:
    """Find a unit above this line: in a title such as "Separation (kHz)", in the top left corner
    of a matrix, or in the name of the sheet."""
    for line, cells in table.head:
        text = " ".join(cells).strip() if table.is_spaced else next(filter(None, cells), "")
        is_corner = len(trimmed(cells)) > 1 and not table.is_spaced and not is_number(text)
        if line < first_line and unit_in(text) and (is_corner or SEPARATION.matches(text)):
            return stated_unit(table.place, line, text)
    return stated_unit(table.place, 0, table.title)
