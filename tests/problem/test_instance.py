import dataclasses
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from tests.support import colorable, instances, is_valid, optimum

TRIANGLE = bmcp.Instance.from_matrix(
    [[5, 2, 1], [2, 5, 0], [1, 0, 1]], [2, 1, 0], labels=["a", "b", "c"]
)


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[5, 2, 1], [2, 5, 0], [1, 0, 0]]),
        np.array([[5.0, 2, 1], [0, 5, 0], [0, 0, 1]]),
        [[5], [2, 5], [1, None, 1]],
        ((5, 0, 0), (2, 5, 0), (1, 0, 1)),
    ],
)
def test_matrices_in_any_form(matrix, caplog):
    assert (
        bmcp.Instance.from_matrix(matrix, np.array([2, 1, 0]), labels=["a", "b", "c"]) == TRIANGLE
    )
    assert not caplog.records


@pytest.mark.parametrize(
    ("matrix", "demands", "cause"),
    [
        ([[1, 2], [2]], [1, 1], "row 2 has 1 entries"),
        ([[1, -2], [2, 1]], [1, 1], "negative"),
        ([[1.5]], [1], "fraction"),
        ([[float("nan")]], [1], "whole number"),
        ([["x"]], [1], "whole number"),
        ([[10**30]], [1], "limit"),
        ([[1]], [1, 1], "2 demands"),
        ([[1]], [-1], "negative"),
        ([[1]], [10**12], "limit"),
        ([1, 2], [1, 1], "sequence"),
        (7, [1], "sequence"),
    ],
)
def test_bad_matrices(matrix, demands, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        bmcp.Instance.from_matrix(matrix, demands)


def test_disagreeing_pair_takes_the_larger_with_a_warning(caplog):
    instance = bmcp.Instance.from_matrix([[1, 2], [4, 1]], labels=["x", "y"])
    assert instance.separation("x", "y") == 4
    assert "x and y has separations 2 and 4" in caplog.text


def test_networkx_with_any_labels_and_attribute_names():
    graph = nx.Graph()
    graph.add_node((0, "a"), need=2)
    graph.add_edge((0, "a"), (0, "a"), gap=6)
    graph.add_edge((0, "a"), frozenset({1}), gap=3)
    graph.add_edge(frozenset({1}), 2.5)
    instance = bmcp.Instance.from_networkx(graph, demand="need", separation="gap")
    result = bmcp.solve_fast(instance)
    assert (result.span, result.colors[0, "a"], result.colors[frozenset({1})]) == (7, (1, 7), (4,))
    assert bmcp.solve_fast(nx.cycle_graph(5)).span == 3


def test_instances_and_results_are_immutable_and_picklable():
    result = bmcp.solve_fast(TRIANGLE, certify=True)
    assert pickle.loads(pickle.dumps(TRIANGLE)) == TRIANGLE
    assert pickle.loads(pickle.dumps(result)) == result
    assert hash(pickle.loads(pickle.dumps(TRIANGLE))) == hash(TRIANGLE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        TRIANGLE.labels = ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.span = 1
    with pytest.raises(TypeError):
        result.colors["a"] = (1,)


@given(instances(), st.data())
def test_verifier_agrees_with_the_definition(instance, data):
    colors = {
        label: data.draw(st.lists(st.integers(1, 25), min_size=demand, max_size=demand))
        for label, demand in zip(instance.labels, instance.demands, strict=True)
    }
    if is_valid(instance, colors):
        assert bmcp.verify(instance, colors) == max(
            [0, *(c for own in colors.values() for c in own)]
        )
    else:
        with pytest.raises(bmcp.ColoringError, match="must differ"):
            bmcp.verify(instance, colors)


@pytest.mark.parametrize(
    ("colors", "cause"),
    [
        ({"a": [1, 6], "b": [5]}, "cells a and b have channels 6 and 5"),
        ({"a": [1, 5], "b": [9]}, "cell a has channels 1 and 5"),
        ({"a": [1], "b": [9]}, "needs 2 channels but has 1"),
        ({"a": [0, 6], "b": [9]}, "channel 0"),
        ({"a": [True, 6], "b": [9]}, "channel True"),
        ({"a": [1, 2**70], "b": [9]}, "whole numbers"),
        ({"a": [1, 6], "b": [9], "d": []}, "unknown cell, 'd'"),
        ({"a": "1"}, "must be a list"),
    ],
)
def test_verifier_names_the_violation(colors, cause):
    with pytest.raises(bmcp.ColoringError, match=cause):
        bmcp.verify(TRIANGLE, colors)


@given(instances(max_size=3, max_demand=2, max_separation=4, min_demand=1))
def test_the_two_brute_forces_agree(instance):
    best = optimum(instance)
    assert colorable(instance, range(1, best + 1))
    assert not colorable(instance, range(1, best))
