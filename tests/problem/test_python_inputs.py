"""Problems as Python users hold them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import bmcp

NAMES = ["quay", "mill", "fort", "dale"]
SQUARE = [[4, 2, 0, 1], [2, 3, 2, 0], [0, 2, 3, 1], [1, 0, 1, 2]]
NAMED = bmcp.Instance.from_matrix(SQUARE, [3, 1, 2, 1], labels=NAMES)
FRAME = pd.DataFrame(SQUARE, index=NAMES, columns=NAMES)
NEEDS = pd.Series([3, 1, 2, 1], index=NAMES)


@pytest.mark.parametrize(
    ("matrix", "demands", "labels"),
    [
        (FRAME, NEEDS.sort_index(), NAMES),
        (FRAME, NEEDS.sort_index(), None),
        (FRAME.sort_index(axis=1), NEEDS.sort_index().to_frame(), None),
        (FRAME.sort_index(), NEEDS, NAMES),
        (FRAME.reset_index(drop=True), NEEDS.reset_index(drop=True), None),
        (np.array(SQUARE), NEEDS, None),
        (scipy.sparse.csr_array(SQUARE), NEEDS.sort_index(), NAMES),
    ],
)
def test_pandas_objects_are_aligned_by_their_labels(matrix, demands, labels):
    assert bmcp.Instance.from_matrix(matrix, demands, labels=labels) == NAMED
    assert bmcp.solve_fast(NAMED).span == 9


def test_labels_that_do_not_match_are_named():
    with pytest.raises(bmcp.InputError, match="lack the labels 'dale'"):
        bmcp.Instance.from_matrix(FRAME, NEEDS.rename({"dale": "vale"}))


def test_a_sparse_matrix_stays_sparse():
    assert bmcp.solve_fast(nx.adjacency_matrix(nx.wheel_graph(6))).span == 4
    path = scipy.sparse.diags_array([np.ones(199_999)], offsets=[1])
    assert len(bmcp.Instance.from_matrix(path)._graph.edges) == 199_999


def test_a_weight_is_not_used_until_it_is_named():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(1, 2, 3), (2, 3, 2), (1, 3, 4), (3, 4, 2), (4, 5, 3)])
    with pytest.warns(bmcp.InputWarning, match="separation='weight'") as caught:
        assert bmcp.solve_fast(graph).span == 3
    assert [warning.filename for warning in caught] == [__file__]
    assert bmcp.solve_fast(bmcp.Instance.from_networkx(graph, separation="weight")).span == 6
    with pytest.warns(bmcp.InputWarning, match="no node has the attribute 'need'"):
        bmcp.Instance.from_networkx(graph, separation="weight", demand="need")


def test_a_plan_may_map_a_cell_to_one_channel():
    graph = nx.wheel_graph(6)
    start = {v: color + 1 for v, color in nx.greedy_color(graph).items()}
    assert bmcp.verify(graph, start) == bmcp.solve_fast(graph, initial=start).span == 4
    assert bmcp.verify(graph, pd.Series(start)) == 4


@pytest.mark.parametrize(
    "problem", [SQUARE, np.array(SQUARE), FRAME, scipy.sparse.coo_matrix(SQUARE)]
)
def test_every_function_takes_every_kind_of_problem(problem, tmp_path):
    result = bmcp.solve_fast(problem)
    assert bmcp.verify(problem, result) == bmcp.check(problem, result).span == 3
    assert bmcp.encode(problem, 3).solve()
    bmcp.export(problem, tmp_path / "problem.col")
    assert bmcp.solve_fast(tmp_path / "problem.col").span == 3


ODD = [
    None,
    7,
    1.5,
    b"x",
    {1: 2},
    {1},
    object(),
    nx.Graph,
    np.zeros((2, 2, 2)),
    np.array(3),
    [[1, [2]], [3, 4]],
    [{}],
    NEEDS,
    FRAME.iloc[:, :2],
    len,
]


@pytest.mark.parametrize("value", ODD, ids=range(len(ODD)))
def test_anything_else_is_an_input_error(value):
    for call in (
        bmcp.solve_fast,
        bmcp.read,
        bmcp.plot,
        bmcp.Instance.from_matrix,
        bmcp.Instance.from_networkx,
        lambda odd: bmcp.Instance.from_sites(odd, odd),
        lambda odd: bmcp.verify(NAMED, odd),
        lambda odd: bmcp.export(NAMED, odd),
        lambda odd: NAMED.separation(odd, odd),
        lambda odd: NAMED.restrict(duplex=[odd], conflicts=odd),
    ):
        with pytest.raises(bmcp.InputError):
            call(value)


@pytest.mark.parametrize(
    "sites",
    [
        [("a", 0, 0, 2), ("b", 1, 0)],
        [{"site": "a", "x": 0, "y": 0, "demand": 2}, {"name": "b", "X": 1, "Y": 0}],
        pd.DataFrame({"x": [0, 1], "y": [0, 0], "demand": [2, 1]}, index=["a", "b"]),
        {"a": (0, 0, 2), "b": (1, 0)},
    ],
)
def test_sites_in_any_form(sites):
    expected = bmcp.Instance.from_matrix([[3, 2], [2, 3]], [2, 1], labels=["a", "b"])
    assert bmcp.Instance.from_sites(sites, "1.5:2", cosite=3) == expected
