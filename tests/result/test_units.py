"""Frequencies are held in hertz, and shown and read back in the user's unit."""

import json
import random
import warnings

import highspy
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import bmcp
from tests.support import CASES, ENCODINGS, run_cli

FLAGS = ("--reuse", "2:0.025", "--cosite", "0.1", "--unit", "MHz")
SPAN = 453_112_500


@pytest.fixture
def radios():
    return bmcp.read(CASES / "mhz.csv", reuse={2: 0.025}, cosite=0.1, unit="mhz")


def test_the_instance_is_in_hertz(radios):
    assert (radios.unit, radios.separation("Depot", "Yard")) == ("MHz", 25_000)
    assert radios.separation("Depot", "Depot") == 100_000
    narrowed = radios.restrict(blocked="453-453.02")
    assert bmcp.solve_fast(narrowed).span == SPAN + 12_500


@pytest.mark.parametrize(
    ("text", "hertz"),
    [
        ("from,to,separation\na,b,12.5 kHz\n", 12_500),
        ("from,to,separation (kHz)\na,b,12.5\n", 12_500),
        ("from;to;separation_khz\na;b;12,5\n", 12_500),
        ("from,to,separation (kHz)\na,b,1MHz\n", 1_000_000),
        ("Separation (kHz)\n,a,b\na,,12.5\nb,12.5,\n", 12_500),
        ("Separations in kHz\nfrom,to,separation\na,b,12.5\n", 12_500),
        ("from,to,separationKHz\na,b,12.5\n", 12_500),
        ("kHz,a,b\na,,12.5\nb,12.5,\n", 12_500),
        ('{"network": 1, "cells": [{"name": "a"}, {"name": "b"}], '
         '"separations": [["a", "b", 0.0125]]}', 12_500),
    ],
)  # fmt: skip
def test_a_unit_in_the_cell_or_the_heading(tmp_path, text, hertz):
    (tmp_path / "input").write_text(text)
    assert list(bmcp.read(tmp_path / "input", unit="MHz").edges()) == [("a", "b", hertz)]


@pytest.mark.parametrize(
    ("channels", "cause"),
    [("470-478", "needs its raster"), ("470.0000001", "whole number of hertz"), ("4e9", "limit")],
)
def test_bad_frequencies(radios, channels, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        radios.restrict(allowed=channels)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_plans_read_back(radios, tmp_path, suffix):
    bmcp.solve_fast(radios).save(path := tmp_path / f"plan{suffix}")
    with warnings.catch_warnings(action="error"):
        assert bmcp.verify(radios, path) == SPAN


@pytest.mark.parametrize(
    ("channels", "doubt"),
    [
        ("470,500", "could be the list"),
        ("470100, 470200 kHz", "check its"),
        ("1 805.2", "has both"),
    ],
)
def test_doubtful_frequencies(radios, channels, doubt):
    with pytest.warns(bmcp.InputWarning, match=doubt):
        radios.restrict(blocked=channels)


def test_a_result_in_hertz_is_not_held_against_channel_numbers(radios):
    numbered = bmcp.Instance.from_matrix([[4, 2], [2, 4]], [2, 1], labels=radios.labels)
    for use in (bmcp.check, bmcp.verify):
        with pytest.raises(bmcp.InputError, match="--unit"):
            use(numbered, bmcp.solve_fast(radios))


def test_the_commands_show_the_unit(tmp_path):
    plan, network = tmp_path / "plan.json", CASES / "mhz.csv"
    solved = run_cli("solve", network, *FLAGS, "--certify", "-o", plan).stdout
    assert "Span 453.1125 MHz, proven optimal" in solved
    assert "Depot  453.0125 453.1125" in solved
    assert json.loads(plan.read_text()).items() >= {"unit": "MHz", "span": SPAN}.items()
    assert "valid with span 453.1125 MHz" in run_cli("check", network, plan, *FLAGS).stdout
    assert "Nothing fits in span 453.1 MHz" in (
        run_cli("solve", network, *FLAGS, "--max-span", "453.1").stdout
    )
    assert "| 453.1125 MHz |" in run_cli("batch", network, *FLAGS, "-o", tmp_path / "runs").stdout


def test_the_picture_shows_the_unit(radios):
    figure = bmcp.plot(bmcp.solve_fast(radios))
    figure.draw_without_rendering()
    plan = figure.axes[0]
    assert plan.get_xlabel() == "frequency (MHz)"
    assert all(452 < float(tick.get_text()) < 454 for tick in plan.get_xticklabels())
    assert "blocked" not in plan.get_legend_handles_labels()[1]


def test_exports(radios, tmp_path):
    bmcp.export(radios, tmp_path / "f.json")
    assert (again := bmcp.read(tmp_path / "f.json")) == radios
    assert again.unit == "MHz"
    bmcp.export(radios, tmp_path / "f.col")
    assert bmcp.solve_fast(bmcp.read(tmp_path / "f.col", unit="kHz")).span == SPAN
    bmcp.export(radios, tmp_path / "f.wcnf")
    with RC2(WCNF(from_file=str(tmp_path / "f.wcnf"))) as solver:
        assert (bool(solver.compute()), solver.cost) == (True, SPAN)
    bmcp.export(radios, tmp_path / "f.lp")
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(tmp_path / "f.lp"))
    highs.run()
    assert round(highs.getObjectiveValue()) == SPAN


@pytest.mark.parametrize("method", ENCODINGS)
def test_the_papers_methods_work_on_the_raster(radios, method):
    result = bmcp.solve_fast(radios, method=method, certify=True)
    assert bmcp.check(radios, result).verified_lower_bound == result.span == SPAN
    assert bmcp.encode(radios, SPAN, method).num_variables < 200


@pytest.mark.parametrize("seed", range(10))
def test_a_raster_changes_nothing_but_the_numbers(seed):
    rng, cells = random.Random(seed), range(6)
    matrix = [[rng.randint(1, 3) if u <= v else 0 for v in cells] for u in cells]
    lists = {v + 1: rng.sample(range(30), 15) for v in cells}

    def span_on(first, step):
        plain = bmcp.Instance.from_matrix([[step * d for d in row] for row in matrix], [2] * 6)
        allowed = {v: [first + step * n for n in own] for v, own in lists.items()}
        span = bmcp.solve_fast(plain.restrict(allowed=allowed)).span
        return span and (span - first) // step

    assert span_on(470_000_000, 12_500) == span_on(1, 1)
