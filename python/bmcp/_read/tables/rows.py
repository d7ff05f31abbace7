"""Splits delimited text into rows of cells, whichever delimiter it uses."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from .source import Place, Source

Row = tuple[int, list[str]]  # the line, and its cells

# In order of precedence, since a comma may also be a decimal mark.
_DELIMITERS = "\t;|,"
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_NUMBERS = re.compile(r"[0-9.]+(?:\s+[0-9.]+)+")
_SPACED_DECIMAL_COMMAS = re.compile(r"(?:^|\s)[0-9]+,0+\s+[0-9]+,0+\s*$")
_DECIMAL_COMMA = re.compile(r"\s*[0-9]+,0+\s*")
_LABELLED_NUMBERS = re.compile(r"(demands?(?: vector)?)\s*[:=]\s*([0-9].*)", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A text file or a sheet."""

    place: Place
    rows: Callable[[], Iterator[Row]]  # those that are not empty; may be called repeatedly
    title: str = ""

    def head(self) -> list[Row]:
        """The top left corner, which is enough to tell what the table is."""
        return [(line, cells[:100]) for line, cells in islice(self.rows(), 50)]


def text_table(source: Source) -> Table:
    return Table(source.place, lambda: map(_split_further, text_rows(source)))


def text_rows(source: Source, strip: bool = True) -> Iterator[Row]:
    delimiter = _find_delimiter(source)
    lines = source.lines()
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=strip)
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield reader.line_num, stripped if strip else cells
    except csv.Error as error:
        raise source.place.error(reader.line_num, f"not readable as a table: {error}") from None


def _find_delimiter(source: Source) -> str:
    filled = (line for line in source.lines() if not line.isspace())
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
    votes[" "] = sum(bool(re.search(r'[^\s;|,] +"?[-0-9.,]*[0-9]"?\s*$', line)) for line in sample)
    most = max(votes.values())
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
