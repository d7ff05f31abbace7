"""Clean files take a vectorised path, which must agree with the tolerant reader in everything."""

import random
import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp


def outcome(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = bmcp.read(path)
        except bmcp.InputError as error:
            found = str(error)
    return found, [str(warning.message) for warning in caught]


def assert_both_agree(folder, lines, ending):
    (path := folder / "edges").write_bytes("".join(line + ending for line in lines).encode())
    fast = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bmcp._read.clean_edges.LEAST_LINES", 10**9)
        patch.setattr("bmcp._read.dimacs._CLEAN_RUN", re.compile(b"(?!)"))
        assert outcome(path) == fast


endings = st.sampled_from(["\n", "\r\n"])


def blemishes(*lines):
    return st.lists(st.tuples(st.integers(250, 500), st.sampled_from(lines)), max_size=2)


@given(
    st.integers(0, 99),
    st.booleans(),
    endings,
    blemishes("c x", "n 3 2", "e 1 99", "e 0 1 1", "E 1 2", "", "e 1 2 x"),
)
def test_dimacs(tmp_path_factory, seed, has_separations, ending, extra):
    rng = random.Random(seed)
    lines = [
        f"e {rng.randint(1, 60)} {rng.randint(1, 60)}" + f" {rng.randint(0, 3)}" * has_separations
        for _ in range(400)
    ]
    for at, line in extra:
        lines.insert(at, line)
    assert_both_agree(tmp_path_factory.getbasetemp(), ["p band 60 400", *lines], ending)


@given(
    st.integers(0, 99),
    st.sampled_from(",;\t "),
    st.sampled_from([[], ["from,to,separation"], ["Plan", "", "from,to,separation"]]),
    endings,
    blemishes(
        "a,b", '"a",b,2', "# note", "", "a,b,2.0", "a,b,1,9", "cell,demand,cosite", "Köln,a,1"
    ),
)
def test_edge_lists(tmp_path_factory, seed, delimiter, heading, ending, extra):
    rng = random.Random(seed)
    names = rng.choice([[f"c{n}" for n in range(60)] + ["C1"], [*map(str, range(60)), "7.0"]])
    lines = [f"{rng.choice(names)},{rng.choice(names)},{rng.randint(0, 3)}" for _ in range(400)]
    for at, line in extra:
        lines.insert(at, line)
    lines = [line.replace(",", delimiter) for line in heading + lines]
    assert_both_agree(tmp_path_factory.getbasetemp(), lines, ending)
