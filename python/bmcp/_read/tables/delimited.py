"""Splits text into rows of cells, whichever delimiter it uses."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from ..._base.errors import shorten
from ..._problem.notation import NO_BREAK_SPACE, Basis
from .headings import DEMAND, FROM, TO
from .place import Place
from .rows import Row, Table, has_number
from .source import Source
from .survey import KNOWN_ROLES, survey_rows

# In order of precedence, since a comma may also be a decimal mark.
DELIMITERS = "\t;|,"
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = r"[0-9.]+(?:[eE][-+]?[0-9]+)?"
_SPACED_NUMBERS = re.compile(rf"{_NUMBER}(?:\s+{_NUMBER})+")
_COMMENT = re.compile(r'\s*"?(?:#+|%+|//+)(.*)')
_LAST_IS_NUMBER = re.compile(r'[^\s;|,] +"?[-0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?%?"?\s*(?:# .*)?$')
_SPACED_DECIMAL_COMMAS = re.compile(r"(?:^|\s)[0-9]+,0+\s+[0-9]+,0+\s*$")
_DECIMAL_COMMA = re.compile(r"\s*[0-9]+,0+\s*")
_LABELLED_NUMBERS = re.compile(r"(demands?(?: vector)?)\s*[:=]\s*([0-9].*)", re.IGNORECASE)
_MAX_TITLES = 10


def text_table(source: Source, verbatim: bool = False, delimiter: str = "") -> Table:
    """A `verbatim` table has no comments, and its cells keep their spaces and line ends."""
    source.settle_charset()
    delimiter = delimiter or find_delimiter(source)

    def rows() -> Iterator[Row]:
        split = _split_rows(source, delimiter, verbatim)
        return split if verbatim else map(_split_further, _without_comments(source.place, split))

    # Spreadsheets write semicolons where the comma is the decimal mark.
    mark = "," if delimiter == ";" else "."
    basis = Basis.USUAL if delimiter == "," else Basis.HINT
    place = source.place.with_notation(
        mark, basis, lambda: survey_rows(rows(), source.place.notation)
    )
    return Table(place, rows, is_spaced=delimiter == " ")


def _without_comments(place: Place, rows: Iterator[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if cells[0][:1] in ("#", "%", "/") and (comment := _COMMENT.fullmatch(cells[0])):
            cells = _uncommented(place, line, cells, comment[1])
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


def _split_rows(source: Source, delimiter: str, verbatim: bool) -> Iterator[Row]:
    lines = source.lines(keep_ends=verbatim)
    if delimiter == " ":
        lines = map(_spaced_line, lines)
    reader = csv.reader(
        lines, delimiter=delimiter, skipinitialspace=not verbatim or delimiter == " "
    )
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield reader.line_num, cells if verbatim else [cell.strip() for cell in cells]
    except csv.Error as error:
        raise source.place.error(reader.line_num, f"not readable as a table: {error}") from None


def _spaced_line(line: str) -> str:
    """Without a comment at its end. A whole-line comment becomes one cell, quotes and all."""
    line = line.replace("\t", " ").replace(NO_BREAK_SPACE, " ").strip()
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
    if found := _delimiter_of_heading(sample[:_MAX_TITLES]):
        return found
    with_commas = [line for line in sample if re.match(r'\s*"?[0-9]', line) and "," in line]
    if (
        with_commas
        and all(_DECIMAL_COMMA.fullmatch(line) for line in with_commas)
        and len(with_commas) > 1
    ):
        return ";"  # a single column of 3,0 and 1,0
    return _delimiter_by_vote(sample)


def _delimiter_of_heading(lines: list[str]) -> str | None:
    """Find a mark between two known headings, which also stands in the lines below them."""
    for at, line in enumerate(lines):
        for delimiter in DELIMITERS:
            if delimiter in line and any(delimiter in below for below in lines[at + 1 :]):
                cells = [cell.strip(' \n"') for cell in line.split(delimiter)]
                words = [cell for cell in cells if cell[:1].isalpha()]
                if sum(any(role.matches(word) for role in KNOWN_ROLES) for word in words) > 1:
                    return delimiter
    return None


def _delimiter_by_vote(sample: list[str]) -> str:
    """Titles hold any punctuation, so only the lines that look like data get a vote."""
    sample = [
        _QUOTED.sub(lambda quoted: re.sub(r"[\s;|,]", "_", quoted[0]), line) for line in sample
    ]
    votes = {}
    for delimiter in DELIMITERS:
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
