"""Splits a script or a data file into statements, and finds the plain values among them.

A plain value is a number or an array in brackets, perhaps inside a call that only converts it,
such as np.array. Nothing is ever calculated.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..tables.place import Place
from ..tables.rows import Row

# An apostrophe right after a value transposes it in MATLAB, and opens no text.
_QUOTED = r"\"[^\"\n]*\"|(?<![\w\])'.])'[^'\n]*'"
_BLOCK_MARK = re.compile(r"[ \t]*[%#]([{}])\s*")
_COMMENT = re.compile(
    rf'""".*?(?:"""|\Z)|^\s*\'{{3}}.*?(?:\'{{3}}|\Z)|({_QUOTED})|/\*.*?(?:\*/|\Z)|#=\s.*?=#|(?:#|%|//)[^\n]*',
    re.DOTALL | re.MULTILINE,
)
_CONTINUATION = r"\.\.\.[^\n]*\n|\\\n"
_PUNCTUATION = re.compile(rf"{_QUOTED}|{_CONTINUATION}|\bdict\(|[\[\](){{}};,\n]")
_NAME = r"([A-Za-z_]\w{0,99})"
_TARGET = re.compile(
    rf"(?:(?:array\s*\[[^\]]*\]\s*of\s+)?(?:par\s+)?(?:int|float)\s*:\s*{_NAME}"  # MiniZinc
    rf"|(?:int\+?|float|const|let|var)\s+{_NAME}(?:\s*\[[^\]]*\])*"  # OPL, JavaScript
    rf"""|(?:\w+\[)?["']([^"']{{1,100}})["']\]?"""  # a key
    rf"|(?:\w+\.)*{_NAME}(?:\s*:\s*[A-Za-z][\w.\[\], ]*(?==))?"
    r")\s*(?::?=(?!=)|:|<-)\s*"
)
_CONVERSION = re.compile(
    r"(?:(?:\w+\.)*(?:array|asarray|matrix|tensor|u?int[0-9]+|double|sparse|full)\s*\(\s*"
    r"|array[12]d\s*\((?:\s*[\w.]+\s*,){1,2}\s*)?"
)
_AFTER_VALUE = re.compile(
    r"(?:\s*,\s*(?:dtype\s*=\s*)?[\w.'\"]+(?=\s*\)))?\s*\)?\s*(?:\.?'|\.T|\.astype\([\w.]+\))?\s*"
)
_SCALAR = re.compile(r"[-+]?[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?")
_TOKEN = re.compile(rf"{_QUOTED}|\.\.\.[^\n]*\n|[\[\];|\n]|[^\s,\[\];|]+")


@dataclass(frozen=True)
class Statement:
    line: int
    text: str
    name: str  # what it assigns to; empty if it is no assignment
    rows: list[Row]  # of its value; empty if that is not plain
    is_scalar: bool = False
    is_wrapped: bool = False  # its lines end in commas, so that they may all be one row

    @property
    def entries(self) -> list[tuple[int, str]]:
        return [(line, cell) for line, cells in self.rows for cell in cells]


def without_comments(text: str) -> str:
    """Blank out the comments, and keep the line numbers."""
    if "%{" in text or "#{" in text:
        text = "\n".join(_outside_blocks(text.split("\n")))
    return _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)


def _outside_blocks(lines: list[str]) -> Iterator[str]:
    """MATLAB's block comments nest, and each of their marks has a line to itself."""
    depth = 0
    for line in lines:
        mark = _BLOCK_MARK.fullmatch(line)
        if mark:
            depth = depth + 1 if mark[1] == "{" else max(0, depth - 1)
        yield "" if mark or depth else line


def statements(place: Place, text: str) -> Iterator[Statement]:
    """`text` has no comments. The brackets of a JSON object or a dict only separate its fields."""
    start, line, depth = 0, 1, 0
    for found in _PUNCTUATION.finditer(text + "\n"):
        mark = found[0]
        may_open_object = mark in ("{", "dict(") and depth == 0
        opens_object = may_open_object and _TARGET.match(_next_text(text, found.end()))
        if mark in ("[", "(", "{", "dict(") and not opens_object:
            depth += 1
        elif mark in ("]", ")", "}") and depth:
            depth -= 1
        elif not depth and mark in ("{", "dict(", "}", ")", ";", ",", "\n"):
            own = text[start : found.start()]
            if mark == "\n" and own.rstrip().endswith(("=", ":")) and found.end() < len(text):
                continue
            if own.strip() and not opens_object:
                skipped = own[: len(own) - len(own.lstrip())]
                yield _statement(line + skipped.count("\n"), own.strip())
            line += text.count("\n", start, found.end())
            start = found.end()
    if depth:
        raise place.error(line, "this bracket is never closed; the file may be cut short")


def _next_text(text: str, position: int) -> str:
    return text[position : position + 1000].lstrip()


def _statement(line: int, text: str) -> Statement:
    target = _TARGET.match(text)
    name = next(filter(None, target.groups())) if target else ""
    value = text[target.end() :] if target else text
    value = re.sub(rf"\A(?:{_CONTINUATION})\s*", "", value)
    if _SCALAR.fullmatch(value):
        return Statement(line, text, name, [(line, [value])], is_scalar=True)
    opening = _CONVERSION.match(value)
    array = value[opening.end() :] if opening else value
    if not array.startswith("["):
        return Statement(line, text, name, [])
    rows, end = _rows(array, line + text.count("\n", 0, len(text) - len(array)))
    has_range = re.search(r"[0-9]\s*:\s*[0-9]", re.sub(_QUOTED, "", array))
    if has_range or not _AFTER_VALUE.fullmatch(array, end):
        return Statement(line, text, name, [])
    if value.startswith("array2d"):
        return Statement(line, text, name, _reshaped(rows, value))
    is_wrapped = not _has_inner_marks(array) and ";" not in array and re.search(r",\s*\n", array)
    return Statement(line, text, name, rows, is_wrapped=bool(is_wrapped))


def _has_inner_marks(array: str) -> bool:
    return re.match(r"\[\s*[\[|]", array) is not None


def _rows(array: str, line: int) -> tuple[list[Row], int]:
    """Read up to the closing bracket, and return where that ends. A line end closes a row only in
    MATLAB, which has no inner marks."""
    rows: list[Row] = [(line, [])]
    depth, ends_of_row = 0, ("]", ";", "|") if _has_inner_marks(array) else ("]", ";", "\n")
    for token in _TOKEN.finditer(array):
        word = token[0]
        line += word.endswith("\n")
        depth += (word == "[") - (word == "]")
        if depth == 0:
            return [row for row in rows if row[1]], token.end()
        if word in ends_of_row:
            rows.append((line, []))
        elif word not in ("[", "\n") and not word.startswith("..."):
            if not rows[-1][1]:
                rows[-1] = (line, [])
            rows[-1][1].append(word)
    return [], len(array)


def _reshaped(rows: list[Row], call: str) -> list[Row]:
    """MiniZinc's array2d lists a matrix as one run of values. Its second index set gives the length
    of a row. If that is not written in numbers, the matrix is taken to be square."""
    entries = [(line, cell) for line, cells in rows for cell in cells]
    columns = re.match(r"array2d\s*\([^,]*,\s*([0-9]{1,9})\.\.([0-9]{1,9})\s*,", call)
    size = max(1, int(columns[2]) - int(columns[1]) + 1 if columns else math.isqrt(len(entries)))
    runs = (entries[start : start + size] for start in range(0, len(entries), size))
    return [(run[0][0], [cell for _, cell in run]) for run in runs]
