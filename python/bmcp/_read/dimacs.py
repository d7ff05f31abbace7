"""DIMACS graphs: `p band N M`, `e U V [SEPARATION]`, `n V DEMAND`, `f V CHANNELS` and comments."""

import re

import numpy as np

from .._base.errors import shorten
from .._base.limits import MAX_CHANNELS, MAX_EDGES, MAX_VERTICES, UNITS
from .._problem.channels import ChannelSet
from .._problem.instance import Instance
from .demands import Demands
from .given import Given
from .tables.source import Source

_MAX_WARNINGS = 10
_KINDS = ("band", "edge", "edges", "col")
_HEADER = re.compile(r'[\s"]*p[\s,;"]+(band|edges?|col)[\s,;"]+[-+]?\d', re.IGNORECASE)
_RECORD = re.compile(r'[\s"]*[en][\s,;"]+\d+[\s,;"]+\d', re.IGNORECASE)
_CLEAN_RUN = re.compile(
    rb"(?m)^(?:((?:e(?: ++[0-9]{1,9}+){3} *+\r?\n){50,}+)|(?:e(?: ++[0-9]{1,9}+){2} *+\r?\n){50,}+)"
)
_IN_HERTZ = re.compile(rf"(?m)^c .* are in hertz, shown in ({'|'.join(UNITS)})\b")  # our export
_FORMS = {"e": "e VERTEX VERTEX [SEPARATION]", "n": "n VERTEX DEMAND", "f": "f VERTEX CHANNELS"}
# A row of a table may start with "c1" or "cell", so only a lone c marks a comment here.
_SURE_COMMENT = re.compile(r'[ \t"]*(c(?![^\W_])|#|%|//)', re.IGNORECASE)
_COMMENT_MARKS = ("c", "#", "%", "//")


def recognise(given: Given) -> bool:
    """A problem line near the top, or nothing but records, which then lack one."""
    records = others = 0
    for line in given.source.lines() if given.start else ():
        if _HEADER.match(line) or line.lower().split()[:2] == ["p", "cnf"]:
            return True
        if _RECORD.match(line):
            records += 1
        elif line.strip(' \t\n,;"') and not _SURE_COMMENT.match(line):
            others += 1
        if others > 20 or records > 1000:
            break
    return records > 20 * others


def read(given: Given) -> Instance:
    source = given.source
    if in_hertz := _IN_HERTZ.search(given.start):
        given.unit, source = given.unit or in_hertz[1], source.in_unit(None)
    reader = DimacsReader(source)
    reader.read_lines()
    return reader.instance(given)


class DimacsReader:
    def __init__(self, source: Source) -> None:
        self._source, self._place = source, source.place
        self._header_line, self.size, self._declared, self._commas = _find_header(source)
        self.builder = source.place.graph_builder()
        self._demands: dict[int, int] = {}
        self._allowed: dict[int, ChannelSet] = {}
        self._loops = self._doubtful_comments = 0

    def read_lines(self) -> None:
        """Nearly all of a large file is runs of clean edge lines, which are split all at once."""
        data, done, line = self._source.data, 0, 1
        for run in () if self._place.unit else _CLEAN_RUN.finditer(data):
            has_separations = run.start(1) >= 0
            rows = np.fromstring(run[0].replace(b"e", b" "), dtype=np.int64, sep=" ").reshape(
                -1, 2 + has_separations
            )
            if rows[:, :2].min() >= 1 and rows[:, :2].max() <= self.size:
                line = self._read_carefully(data[done : run.start()], line)
                lines = line + np.arange(len(rows))
                self.builder.add_rows(
                    rows[:, 0] - 1, rows[:, 1] - 1, rows[:, 2] if has_separations else 1, lines
                )
                self._loops += int((rows[:, 0] == rows[:, 1]).sum())
                done, line = run.end(), line + len(rows)
        self._read_carefully(data[done:], line)

    def _read_carefully(self, data: bytes, first_line: int) -> int:
        """Returns the number of the next line."""
        line = first_line - 1
        for line, text in enumerate(self._source.with_data(data).lines(first_line), first_line):
            if fields := _fields(text, self._commas):
                self._read_record(line, fields)
            elif re.match(r'[\s"]*c[^\W_]', text, re.IGNORECASE):
                self._doubtful_comments += 1
                if self._doubtful_comments <= _MAX_WARNINGS:
                    self._place.warn(
                        line,
                        f"skipped {shorten(text.strip())} as a comment, since it starts with c",
                    )
        return line + 1

    def _read_record(self, line: int, fields: list[str]) -> None:
        place, kind = self._place, fields[0]
        if kind == "e" and len(fields) in (3, 4):
            u, v = self._vertex(fields[1], line), self._vertex(fields[2], line)
            separation = place.separation(line, fields[3]) if len(fields) == 4 else 1
            self.builder.add(u, v, separation, line)
            self._loops += u == v
        elif kind == "n" and len(fields) == 3:
            v = self._vertex(fields[1], line)
            demand = place.whole(line, fields[2], "demand", MAX_CHANNELS)
            if self._demands.setdefault(v, demand) != demand:
                raise place.error(
                    line, f"vertex {v + 1} has demands {self._demands[v]} and {demand}"
                )
        elif kind == "f" and len(fields) > 1:
            v = self._vertex(fields[1], line)
            channels = place.channels(line, " ".join(fields[2:]), "allowed")
            if self._allowed.setdefault(v, channels) != channels:
                raise place.error(line, f"vertex {v + 1} has two lists of allowed channels")
        elif kind in _FORMS:
            raise place.error(line, f"expected '{_FORMS[kind]}', found {shorten(' '.join(fields))}")
        elif line < self._header_line and not self.builder and not self._demands:
            place.warn(line, f"skipped {shorten(' '.join(fields))} as a title")
        elif line != self._header_line:
            cause = "a second problem line" if kind == "p" else f"unknown line type {shorten(kind)}"
            raise place.error(line, cause)

    def _vertex(self, text: str, line: int) -> int:
        number = self._place.whole(line, text, "vertex", 10**18)
        if not 1 <= number <= self.size:
            raise self._place.error(
                line, f"unknown vertex {number}; the header declares 1 to {self.size}"
            )
        return number - 1

    def instance(self, given: Given) -> Instance:
        place, builder, size, listed = self._place, self.builder, self.size, len(self.builder)
        if 0 < len(self._demands) < size and not (given.demands and given.demands.has_values):
            missing = size - len(self._demands)
            place.warn(0, f"{missing} of {size} vertices have no 'n' line; each needs 1")
        values, lines = [self._demands.get(v, 1) for v in range(size)], [0] * size
        lists = [(v, "allowed", channels) for v, channels in self._allowed.items()]
        own = Demands(place, values, lines, lists=lists, has_values=bool(self._demands))
        numbers = [str(v + 1) for v in range(size)] if given.demands else None
        instance = given.instance(place, builder, numbers, lines, own)
        if self._declared not in (None, listed, listed - self._loops, builder.num_pairs):
            place.warn(
                self._header_line,
                f"the header declares {self._declared} edges but the file has {listed}; it may be "
                "cut short",
            )
        return instance


def _fields(text: str, commas: bool) -> list[str]:
    """Empty for a blank line or a comment."""
    text = text.lower().replace(";", " ").replace('"', " ")
    fields = (text.replace(",", " ") if commas else text.rstrip(", \n")).split()
    if not fields or fields[0].startswith(_COMMENT_MARKS):
        return []
    for position in range(3, len(fields)):
        if fields[position] == "c" or fields[position].startswith(("#", "%", "//")):
            return fields[:position]
    return fields


def _find_header(source: Source) -> tuple[int, int, int | None, bool]:
    """Its line, its counts of vertices and edges, and whether commas separate the fields."""
    place = source.place
    for line, text in enumerate(source.lines(), 1):
        fields = _fields(text, commas=False)
        commas = "".join(fields[:2]).startswith("p,")
        if commas:
            fields = " ".join(fields).replace(",", " ").split()
        if fields[:1] != ["p"]:
            continue
        if len(fields) not in (3, 4) or fields[1] not in _KINDS:
            found = shorten(" ".join(fields))
            raise place.error(line, f"expected 'p band|edge|col VERTICES EDGES', found {found}")
        size = place.whole(line, fields[2], "number of vertices", MAX_VERTICES)
        if len(fields) == 3:
            return line, size, None, commas
        return line, size, place.whole(line, fields[3], "number of edges", MAX_EDGES), commas
    raise place.error(0, "no problem line such as 'p band VERTICES EDGES'")
