"""The binary form of the second DIMACS challenge: the length of a text preamble, the preamble, and
the lower triangle of the adjacency matrix, a bit for each pair and whole bytes for each row."""

import re

import numpy as np

from .._base.limits import MAX_BINARY_VERTICES
from .._problem.instance import Instance
from .dimacs import DimacsReader
from .given import Given

_LENGTH = re.compile(rb" *([0-9]{1,8})\r?\n(?=[cp][ \t\n]|c\W)")


def recognise(given: Given) -> bool:
    data = given.source.data
    found = _LENGTH.match(data)
    if not found:
        return False
    end = found.end() + int(found[1])
    preamble = data[found.end() : end]
    return end < len(data) and preamble.endswith(b"\n") and bool(re.search(rb"(?m)^p ", preamble))


def read(given: Given) -> Instance:
    data, place = given.source.data, given.place
    found = _LENGTH.match(data)
    if not found:
        raise place.error(1, "binary DIMACS starts with the length of its preamble")
    start = found.end() + int(found[1])
    reader = DimacsReader(given.source.with_data(b"\n" + data[found.end() : start]))
    if reader.size > MAX_BINARY_VERTICES:
        raise place.error(0, f"more than the limit of {MAX_BINARY_VERTICES:,} vertices")
    needed = sum(v // 8 + 1 for v in range(reader.size))
    if len(data) - start != needed:
        raise place.error(
            0,
            f"{reader.size} vertices need {needed} bytes of edges, but it has {len(data) - start}",
        )
    reader.read_lines()
    for v in range(reader.size):
        lower = np.flatnonzero(np.unpackbits(np.frombuffer(data, np.uint8, v // 8 + 1, start)))
        if len(lower) and lower[-1] > v:
            raise place.error(0, f"the row of vertex {v + 1} has a bit beyond the diagonal")
        reader.builder.add_rows(lower, v, 1, 0)
        start += v // 8 + 1
    return reader.instance(given)
