"""Splits delimited text into rows of cells, whichever delimiter it uses."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..._base.errors import shorten
from ..._base.notices import muted
from .headings import DEMAND, FROM, TO
from .numbers import is_number
from .source import Place, Source

Row = tuple[int, list[str]]  # the line, and its cells

# In order of precedence, since a comma may also be a decimal mark.
_DELIMITERS = "\t;|,"
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = r"[0-9.]+(?:[eE][-+]?[0-9]+)?"
_SPACED_NUMBERS = re.compile(rf"{_NUMBER}(?:\s+{_NUMBER})+")
_COMMENT = re.compile(r'\s*"?(?:#+|%+|//+)(.*)')
_LAST_IS_NUMBER = re.compile(r'[^\s;|,] +"?[-0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?"?\s*(?:# .*)?$')
_SPACED_DECIMAL_COMMAS = re.compile(r"(?:^|\s)[0-9]+,0+\s+[0-9]+,0+\s*$")
_DECIMAL_COMMA = re.compile(r"\s*[0-9]+,0+\s*")
_LABELLED_NUMBERS = re.compile(r"(demands?(?: vector)?)\s*[:=]\s*([0-9].*)", re.IGNORECASE)
_CAPTION = re.compile(r"sep=.?|(?:problem|(?:\w+ )?matrix)(?: for)?\W*(?:\w+\W*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A text file or a sheet."""

    place: Place
    rows: Callable[[], Iterator[Row]]  # those that are not empty; may be called repeatedly
    title: str = ""
    is_hidden: bool = False
    peek: Callable[[], Iterator[Row]] | None = None  # like `rows`, but refuses no cell

    @cached_property
    def head(self) -> list[Row]:
        """The top left corner, which is enough to tell what the table is."""
        with muted():
            return [(line, cells[:100]) for line, cells in islice((self.peek or self.rows)(), 50)]


def trimmed(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return list(cells[:end])


def has_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def skip_titles(place: Place, rows: Iterable[Row]) -> None:
    """Names each line that is passed over, unless it only says what follows."""
    for line, cells in rows:
        text = " ".join(cell for cell in cells if cell)
        if not _CAPTION.fullmatch(text):
            place.warn(line, f"skipped {shorten(text)} as a title")


def text_table(source: Source) -> Table:
    source.settle_charset()
    return Table(source.place, lambda: map(_split_further, _without_comments(source)))


def _without_comments(source: Source) -> Iterator[Row]:
    for line, cells in text_rows(source):
        if cells[0][:1] in ("#", "%", "/") and (comment := _COMMENT.fullmatch(cells[0])):
            cells = _uncommented(source.place, line, cells, comment[1])
        if cells:
            yield line, cells


def _uncommented(place: Place, line: int, cells: list[str], after_mark: str) -> list[str]:
    """What is data in a row that starts with a comment mark. Cells may be named #1 or %, too."""
    rest = [after_mark.strip(), *cells[1:]]
    words = rest[0].split() if len(rest) == 1 else rest
    if FROM.is_in(words[:1]) and TO.is_in(words[1:2]):
        return words
    if after_mark[:1] == " " or not any(rest):
        if DEMAND.is_in(words[:1] + rest[0].split()[:1]) and re.search("[0-9]", "".join(rest)):
            place.warn(line, "the demands in this comment are not used")
        return []
    is_corner = not after_mark
    all_marked = len(cells) > 1 and all(cell[:1] in ("", cells[0][0]) for cell in cells)
    if is_corner or all_marked or has_number(cells[1:]):
        return cells
    place.warn(line, f"skipped {shorten(' '.join(cells))} as a comment")
    return []


def text_rows(source: Source, strip: bool = True) -> Iterator[Row]:
    delimiter = find_delimiter(source)
    lines = source.lines()
    if delimiter == " ":
        lines = map(_spaced_line, lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=strip)
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield reader.line_num, stripped if strip else cells
    except csv.Error as error:
        raise source.place.error(reader.line_num, f"not readable as a table: {error}") from None


def _spaced_line(line: str) -> str:
    """Without a comment at its end. A whole-line comment becomes one cell, quotes and all."""
    line = line.replace("\t", " ").strip()
    if re.match(r"(#+|%+|//+) ", line):
        return '"' + line.replace('"', "") + '"'
    return line.partition(" # ")[0].rstrip()


def find_delimiter(source: Source) -> str:
    filled = (
        line for line in source.lines() if not line.isspace() and not re.match(r"[#%]+ ", line)
    )
    sample = [
        line if len(line) < 2000 else line[:1000] + line[-1000:] for line in islice(filled, 200)
    ]
    if sample and (declared := re.fullmatch(r'"?sep=([\t;|,])"?\s*', sample[0])):
        return declared[1]
    with_commas = [line for line in sample if re.match(r'\s*"?[0-9]', line) and "," in line]
    if (
        with_commas
        and all(_DECIMAL_COMMA.fullmatch(line) for line in with_commas)
        and len(with_commas) > 1
    ):
        return ";"  # a single column of 3,0 and 1,0
    # Titles hold any punctuation, so only the lines that look like data get a vote.
    sample = [
        _QUOTED.sub(lambda quoted: re.sub(r"[\s;|,]", "_", quoted[0]), line) for line in sample
    ]
    votes = {}
    for delimiter in _DELIMITERS:
        mark = re.escape(delimiter)
        beside_number = re.compile(rf'[0-9"] *{mark}|{mark} *"?[-0-9]|{mark}{mark}')
        votes[delimiter] = sum(
            bool(beside_number.search(line))
            and not (delimiter == "," and _SPACED_DECIMAL_COMMAS.search(line))
            for line in sample
        )
    votes[" "] = sum(bool(_LAST_IS_NUMBER.search(line)) for line in sample)
    most = max(votes.values())
    if 2 * most < len(sample):  # names alone: whichever mark most lines hold
        marks = {mark: sum(mark in line.strip() for line in sample) for mark in votes}
        if 4 * max(marks.values()) > 3 * len(sample) > 3:
            votes, most = marks, max(marks.values())
    return next(mark for mark, count in votes.items() if 2 * count >= most > 0) if most else ","


def _split_further(row: Row) -> Row:
    """Titled text files mix styles: `Demand: 5,3,8` above a matrix set out with spaces."""
    line, cells = row
    if labelled := _LABELLED_NUMBERS.fullmatch(cells[0]):
        return line, [labelled[1], *labelled[2].split(), *cells[1:]]
    if not any(cells[1:]) and _SPACED_NUMBERS.fullmatch(cells[0]):
        return line, cells[0].split()
    if len(cells) > 1 and cells[0].lower() == "demand" and cells[1].lower().startswith("vector"):
        return line, [cells[0], *cells[2:]]
    return row
