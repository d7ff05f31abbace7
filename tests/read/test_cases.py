"""Ordinary inputs that must be read right, and doubtful ones that must not pass in silence."""

import datetime
import io
import logging
import math
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import bmcp
from bmcp._base.limits import FORMATS
from bmcp._read.reader import FORMAT_TABLE
from tests.read.support import read_with_warnings
from tests.support import CASES, matrix_of, run_cli

SQUARE = [[4, 2, 0, 1], [2, 3, 2, 0], [0, 2, 3, 1], [1, 0, 1, 2]]
FOUR = bmcp.Instance.from_matrix(SQUARE, [3, 1, 2, 1])
WHEEL = "0 1\n1 2\n2 3\n3 4\n4 0\n0 5\n1 5\n2 5\n3 5\n4 5\n"


@pytest.mark.parametrize(
    ("name", "options", "span", "warning"),
    [
        ("two_columns.csv", {}, 5, "not used: the column 'distance (km)'"),
        ("unknown_column.csv", {}, 11, ""),
        ("comment.txt", {}, 3, ""),
        ("keyword.col", {}, 3, "line 3: skipped 'cosite 1 5'"),
        ("zero_cosite.col", {"cosite": 5}, 3, "--cosite 5 is not used"),
        ("merged.xlsx", {}, 18, "C2:D2"),
        ("hidden.xlsx", {}, 17, "sheet 'old': hidden, and not used"),
        ("hidden.xlsx", {"sheet": "old"}, 11, "sheet 'Sheet': not used"),
        ("cut_short.col", {}, 2, "may be cut short"),
        ("pairs.edgelist", {}, 4, ""),
        ("networkx_default.edgelist", {}, 6, "'weight' is read as the separation"),
        ("names.tsv", {}, 3, ""),
        ("savetxt.txt", {"demands": CASES / "savetxt_demands.txt"}, 9, ""),
        ("size_line.txt", {}, 9, "read as the demands"),
        ("matlab.m", {}, 9, ""),
        ("trx.csv", {}, 13, ""),
        ("cycle.col", {"demands": CASES / "cycle.col.w"}, 5, ""),
        ("wheel.mtx", {}, 4, ""),
        ("wheel.gml", {}, 3, ""),
        ("binary.col.b", {}, 4, ""),
        ("sites.csv", {"reuse": "1.5:2,2.5:1", "cosite": 3}, 7, ""),
    ],
)
def test_the_right_optimum(name, options, span, warning):
    instance, said = read_with_warnings(CASES / name, **options)
    result = bmcp.solve_fast(instance)
    assert (result.status, result.span) == ("optimal", span)
    assert warning in said


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("kilometres.csv", r"line 1: .*'distance \(km\)'.* A length is not a separation"),
        ("formula_cached_zero.xlsx", "row 2: the formula in cell C2 has no stored result"),
        ("formula_never_computed.xlsx", "row 2: the formula in cell C2 has no stored result"),
        ("sites.csv", "line 1: this is a table of sites.*--reuse"),
    ],
)
def test_the_cause_is_named(name, message):
    with pytest.raises(bmcp.InputError, match=message):
        bmcp.read(CASES / name)


def test_the_table_of_formats_is_what_the_flag_offers():
    assert sorted(format.name for format in FORMAT_TABLE) == sorted(FORMATS)


@pytest.mark.parametrize(
    "text",
    [
        "C = [4 2 0 1; 2 3 2 0; 0 2 3 1; 1 0 1 2]; % gaps\ndemand = [3; 1; 2; 1];",
        "C = [4, 2, ...\n 0, 1\n2 3 2 0\n0 2 3 1\n1 0 1 2]\ndemand = [3 1 2 1]';",
        "/* OPL */ n = 4;\nsep = [[4 2 0 1] [2 3 2 0]\n[0 2 3 1] [1 0 1 2]];\ndemand = "
        "[3,1,\n2,1];",
        "n = 4;\nc = [| 4,2,0,1\n | 2,3,2,0\n | 0,2,3,1\n | 1,0,1,2 |];\ndemand = [3,1,2,1];",
        "c = array2d(1..4, 1..4, [4,2,0,1,\n2,3,2,0,\n0,2,3,1,\n1,0,1,2]);\ndemands = [3,1,2,1];",
        f"import numpy as np\nC = np.array({SQUARE})  # gaps\ndemand = [3, 1, 2, 1]",
        f'{{"separations": {SQUARE}, "demand": [3, 1, 2, 1]}}',
        f"{np.array(SQUARE)}\ndemand = [3 1 2 1]",
        "4 4\n4 2 0 1\n2 3 2 0\n0 2 3 1\n1 0 1 2\ndemand 3 1 2 1\n",
        "n = 4\n4\n2 3\n0 2 3\n1 0 1 2\ndemand 3 1 2 1\n",
        "% a b c\n# d e f\n4 2 0 1 # first\n2 3 2 0\n0 2 3 1\n1 0 1 2\ndemand 3 1 2 1\n",
        "\uff14\u00a02 0 1\n2 3 2 0\n0 2 3\u202f1\n1 0 1 2\ndemand 3 1 2 \uff11\n",
        "".join("".join(f"   {x:.7e}" for x in row) + "\n" for row in SQUARE) + "demand 3 1 2 1",
        "cell,1,2,3,4,No. of TRX\n1,4,2,0,1,3\n2,2,3,2,0,1\n3,0,2,3,1,2\n4,1,0,1,2,1\n",
        "cell,1,2,3,4,cosite,demand\n1,,2,0,1,4,3\n2,2,,2,0,3,1\n3,0,2,,1,3,2\n4,1,0,1,,2,1\n",
    ],
)
def test_one_matrix_in_many_spellings_without_a_warning(read_text, text):
    assert read_text(text) == (FOUR, "")


@pytest.mark.parametrize(
    "text",
    [
        WHEEL,
        "6 10\n" + WHEEL,
        "6\n" + WHEEL,
        "vertices edges\n" + WHEEL,
        "# FromNodeId ToNodeId\n" + WHEEL.replace(" ", "\t"),
        WHEEL.replace(" ", ";"),
        WHEEL.replace("\n", " 1\n"),
        "6 10\n" + WHEEL.replace("\n", " 1\n"),
        "6 6 10\n" + WHEEL.replace("\n", " 1\n"),
        WHEEL.replace("\n", " {}\n"),
        WHEEL.translate(str.maketrans("012345", "pqrstu")),
        "Source,Target,Type,Weight\n" + WHEEL.replace(" ", ",").replace("\n", ",Undirected,1.0\n"),
    ],
)
def test_one_edge_list_in_many_spellings(read_text, text):
    instance, _ = read_text(text)
    assert (len(instance), [d for *_, d in instance.edges()]) == (6, [1] * 10)
    assert bmcp.solve_fast(instance).span == 4


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("1 2 2\n2 3 1\n1 3 4\n", {}, "could be an edge list (--format"),
        ("Plan B\n1 0\n0 1\n", {"format": "matrix"}, "no demands"),
        ("Draft\n1,0\n0,1\n", {}, "line 1: skipped 'Draft' as a title"),
        ("cell,a,b,radios\na,2,1,3\nb,1,2,1\n", {}, "the column 'radios' is read as the demands"),
        ("cell,a,b,demand,height\na,2,1,3,9\nb,1,2,1,9\n", {}, "not used: the column 'height'"),
        ("from,to,sep\na,b,1\ncell,demand,TRX\na,1,2\nb,1,2\n", {}, "not used: the column 'TRX'"),
        (",from,to,separation\n0,a,b,1\n", {}, "column 1, which has no heading"),
        ("0,1\n1,0\ndemand,2,2\n", {"cosite": 3}, "a 0 on the diagonal"),
        ("C = [1 0; 0 1];\nband = 9;\nC2 = C';", {}, "line 2: not used: 'band'"),
        ("p edge 1 0\n", {"reuse": "1:1"}, "--reuse is not used"),
        ("1 2 {'separation': 2, 'km': 9}\n", {}, "not used: the edge attribute 'km'"),
    ],
)
def test_what_is_doubtful_or_unused_is_named(read_text, text, options, warning):
    assert warning in read_text(text, **options)[1]


def test_banners_are_comments(read_text):
    assert read_text("c-----\nc\nc: x\np edge 2 1\ne 1 2\n")[1] == ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,sep,distance\na,b,1,2\n", "'sep', 'distance' could each be the separation"),
        ("from,to,distance_km\na,b,1\n", "A length is not a separation"),
        ("a,b,Distance [m]\nx,y,1\n", "A length is not a separation"),
        (",a,b\na,1,2\nb,2,1\nTotal,3,3\n", "line 4: this is a total row"),
        (",a,b,Total\na,1,2,3\nb,2,1,3\nTotal,3,3,6\n", "line 4: this is a total row"),
        ("from,to,separation\na,b,2\nTotal,,2\n", "line 3: this is a total row"),
        ("from,to,separation\n,,channels\na,b,2\n", "line 2: .* a row of units"),
        ("cell,a,b,demand\n,ch,ch,ch\na,1,2,3\nb,2,1,3\n", "line 2: .* a row of units"),
        (",a,b,\na,1,2,3\nb,2,1,3\n", "line 2: column 4 holds '3' but has no heading"),
        ("1,2,3,4\n5,6\n", "line 1: ragged matrix"),
        ("A = [1 0; 0 1]; B = [1 1; 1 1];", "'A', 'B' could each be the separation"),
        ("A = [1 0; 0 1] * 2;", "this is an expression"),
        ("A = [1 0; 0 1", "never closed"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n",
            "2 entries are declared",
        ),
        ("%%MatrixMarket matrix array real general\n9000 9000\n", "above the limit"),
        ("17\np edge 60000 0\nc\n\0", "limit of 50,000"),
        ("11\np edge 9 0\n\0", "9 vertices need 10 bytes"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "line 1: XML entities are not accepted"),
        ("graph [ node [ id", "not readable as GML"),
        ("site,lat,lon\na,95,0\n", "--reuse"),
    ],
)
def test_the_most_likely_cause_comes_first(read_text, text, message):
    with pytest.raises(bmcp.InputError, match=message):
        read_text(text)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_graph_files_keep_their_attributes(tmp_path, write):
    graph = nx.Graph([("a", "b", {"separation": 2, "km": 4.5}), ("a", "a", {"separation": 4})])
    graph.nodes["a"]["demand"] = 2
    write(graph, tmp_path / "graph")
    instance, said = read_with_warnings(tmp_path / "graph")
    assert instance == bmcp.Instance.from_matrix([[4, 2], [2, 1]], [2, 1], labels=["a", "b"])
    assert "'km'" in said


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_as_scipy_writes_it(read_text, form, symmetry):
    scipy.io.mmwrite(buffer := io.BytesIO(), form(np.array(SQUARE)), symmetry=symmetry)
    assert matrix_of(read_text(buffer.getvalue())[0]) == SQUARE


def test_a_range_that_became_a_date(read_text):
    book = openpyxl.Workbook()
    for row in (["cell", "a", "allowed"], ["a", 1, datetime.datetime(2026, 1, 10)]):
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    for content in (
        buffer.getvalue(),
        "cell,a,allowed\na,1,10-Jan\n",
        "cell,a,allowed\na,1,1/10/2026\n",
    ):
        with pytest.raises(bmcp.InputError, match=r"2: allowed: .* is a date"):
            read_text(content)


@pytest.mark.parametrize("setup", ["pass", "logging.basicConfig()"])
def test_python_users_see_a_warning_once(setup):
    script = f"import bmcp, logging, sys; {setup}; bmcp.read(sys.argv[1])"
    done = subprocess.run(
        [sys.executable, "-c", script, CASES / "cut_short.col"], capture_output=True, text=True
    )
    assert done.stderr.count("may be cut short") == 1


def test_a_silenced_logger_stays_silent(caplog):
    with caplog.at_level(logging.ERROR, "bmcp"):
        assert read_with_warnings(CASES / "cut_short.col")[1] == ""


def test_the_commands_say_what_they_read_and_warn_once(tmp_path):
    line = "bmcp: read edge list: 3 cells, 3 pairs, total demand 5, separations 1 to 2, co-site 1\n"
    solved = run_cli("solve", CASES / "two_columns.csv", "-o", tmp_path / "plan.xlsx")
    for done in (solved, run_cli("check", CASES / "two_columns.csv", tmp_path / "plan.xlsx")):
        assert (done.returncode, line in done.stderr, done.stderr.count("(km)")) == (0, True, 1)


@pytest.mark.parametrize("decimals", [3, 4])
def test_a_hexagon_grid_typed_with_few_decimals(read_text, decimals):
    points = [(x + y % 2 / 2, y * math.sqrt(3) / 2) for x in range(8) for y in range(9)]
    reuse = {math.sqrt(3): 2, 2: 1}
    rows = "".join(f"{x:.{decimals}f},{y:.{decimals}f}\n" for x, y in points)
    instance, said = read_text("x,y\n" + rows, reuse=reuse)
    assert instance == bmcp.Instance.from_sites(points, {1.5: 2, 1.9: 1})
    assert "within rounding" in said


@pytest.mark.parametrize("geographic", [False, True])
def test_sites_agree_with_every_pair_measured(geographic):
    def distance(p, q):
        if not geographic:
            return math.dist(p, q)
        (a, b), (c, d) = map(math.radians, p), map(math.radians, q)
        sine = math.sin((a - c) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((b - d) / 2) ** 2
        return 2 * 6371.0088 * math.asin(math.sqrt(sine))

    rng, near = random.Random(1), 1500 if geographic else 15
    sites = {f"s{i}": (rng.uniform(-90, 90), rng.uniform(-180, 180)) for i in range(150)}
    instance = bmcp.Instance.from_sites(sites, [(near, 3), (2 * near, 1)], geographic=geographic)
    pairs = [
        (u, v, distance(sites[u], sites[v]))
        for i, u in enumerate(sites)
        for v in list(sites)[i + 1 :]
    ]
    assert list(instance.edges()) == [
        (u, v, 3 if d < near else 1) for u, v, d in pairs if d < 2 * near
    ]


def test_many_sites_need_no_matrix():
    grid = np.indices((400, 250)).reshape(2, -1).T
    assert len(bmcp.Instance.from_sites(grid, "1.2:1")._graph.edges) == 2 * 400 * 250 - 650
