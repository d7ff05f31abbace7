"""The fast way through a large edge list: its first run of clean lines is split all at once.

A clean line is two plain names and a whole number, which the tolerant reader would take just so.
"""

import re
from collections.abc import Iterator

import numpy as np

from .named_edges import NamedEdges
from .tables.delimited import find_delimiter, text_table
from .tables.rows import Row
from .tables.source import Source

LEAST_LINES = 300  # more than the delimiter is guessed from, and too few to be worth it
_NAME = rb"[A-Za-z0-9_][A-Za-z0-9_.+-]*+"


def read_clean_run(source: Source, first_line: int, edges: NamedEdges) -> Iterator[Row] | None:
    """Adds the edges from this line on, and returns the rows after them. None if it did nothing."""
    data, delimiter = source.data, find_delimiter(source).encode()
    above = re.match(rb"(?:[^\r\n]*+\r?\n){%d}" % (first_line - 1), data)
    mark = re.escape(delimiter)
    line = re.compile(rb"(?:%s%s%s%s[0-9]{1,9}+\r?\n)*+" % (_NAME, mark, _NAME, mark))
    run = line.match(data, above.end()) if above else None
    if run is None or (count := data.count(b"\n", *run.span())) < LEAST_LINES:
        return None
    fields = run[0].replace(delimiter, b" ").split()
    separations = np.fromstring(b" ".join(fields[2::3]), dtype=np.int64, sep=" ")
    del fields[2::3]
    lines = first_line + np.arange(count)
    ends = edges.vertices(fields, first_line)
    edges.builder.add_rows(ends[0::2], ends[1::2], separations, lines)
    if run.end() == len(data):
        return iter(())
    # The rest is read as in the whole file: after the same first lines, and at its own line
    # numbers.
    kept = run[0].split(b"\n", LEAST_LINES)[:LEAST_LINES]
    shortened = (
        data[: run.start()]
        + b"\n".join(kept)
        + b"\n" * (count - LEAST_LINES + 1)
        + data[run.end() :]
    )
    return (row for row in text_table(source.with_data(shortened)).rows() if row[0] > lines[-1])
