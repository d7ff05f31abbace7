"""The planner's two commands."""

import itertools
import random
from decimal import Decimal

import pandas as pd
import pytest

import bmcp
from bench.trade_cases import gsm_tables
from tests.support import SHARED, needs_shared, run_cli

LIMITS = {"threads": 1, "time_limit": 60}


@pytest.mark.parametrize("seed", range(10))
def test_identities_equal_brute_force(seed):
    rng, cells = random.Random(seed), range(5)
    rows = [(*rng.sample(cells, 2), rng.randint(1, 3), rng.random() < 0.1) for _ in range(7)]
    today, budget = [rng.randrange(7) for _ in cells], rng.choice([None, None, 3])
    near = {v: {u for row in rows if v in row[:2] for u in row[:2]} | {v} for v in cells}

    def value(plan):
        changes = sum(map(int.__ne__, plan, today))
        is_clean = all(len({plan[u] for u in own}) == len(own) for own in near.values())
        clashes = [row for row in rows if (plan[row[0]] - plan[row[1]]) % 2 == 0]
        if not is_clean or any(row[3] for row in clashes) or changes > (budget or 9):
            return (999, 0)
        return sum(row[2] for row in clashes), changes

    best = min(map(value, itertools.product(range(6), repeat=5)))
    frames = {
        "cells": pd.DataFrame({"cell": cells, "pci": today}),
        "neighbours": pd.DataFrame(rows, columns=["cell", "neighbour", "weight", "strict"]),
    }
    result = bmcp.pci(**frames, mod=2, allowed="0-5", max_moves=budget, **LIMITS)
    assert result.status == ("infeasible" if best[0] == 999 else "optimal")
    assert best[0] == 999 or value(result.to_frame().pci.tolist()) == best


def test_an_audit_tells_collisions_confusions_and_clashes_apart(table):
    cells = table("cells.csv", "cell,pci,site\nA,1,\nB,1,\nC,7,s\nD,37,s\nE,7,\n")
    neighbours = table("pairs.csv", "cell,neighbour\nA,B\nB,A\nD,E\n")
    result = bmcp.pci(cells, neighbours=neighbours, mod=[3, "30@0.2"], audit=True)
    assert [own.split(":")[0] for own in result.violations] == [
        "collision",
        "confusion",
        "strict clash",
    ]
    assert result.figures["weight of clashes"].before == Decimal("4.8")
    assert run_cli("pci", cells, "--neighbours", neighbours, "--audit").returncode == 1


def test_a_cell_that_moves_avoids_what_its_neighbours_hold(table, tmp_path):
    cells = table("cells.csv", "cell,pci,locked\nA,3,yes\nB,6,\nC,1,\nD,4,yes\nE,2,yes\n")
    neighbours = table("pairs.csv", "cell,neighbour\nA,B\nB,C\nC,D\nB,E\n")
    result = bmcp.pci(cells, neighbours=neighbours, output=tmp_path / "o.xlsx", **LIMITS)
    frame = result.to_frame()
    assert result.figures["clashes"].after == 0 and result.figures["changes"].after == 2
    assert not set(frame.pci[1:3]) & set(frame.was)
    assert bmcp.pci(tmp_path / "o.xlsx", neighbours=neighbours, audit=True).status == "valid"


def test_an_unknown_neighbour_names_its_row(table):
    neighbours = table("pairs.csv", "cell,neighbour\nA,B\nA,b\n")
    with pytest.raises(bmcp.InputError, match=r"line 3: .* does not define 'b'; is it 'B'"):
        bmcp.pci(table("cells.csv", "cell\nA\nB\n"), neighbours=neighbours)


@pytest.fixture
def town(table):
    return {
        "cells": table(
            "cells.csv", "cell,site,trx,bcch,tch1,blocked\nA,s,2,1,5,\nB,s,1,3,,\nC,t,2,4,1,8\n"
        ),
        "interference": table("costs.csv", "cell,interferer,co,adjacent\nA,C,0.5,0.1\nC,A,0.25,\n"),
        "neighbours": table("handovers.csv", "cell,neighbour\nB,C\n"),
    }


def test_a_gsm_audit_adds_both_directions_and_knows_the_bcch(town):
    result = bmcp.gsm(**town, allowed="1-8", audit=True)
    assert result.figures["interference"].before == Decimal("0.85")
    assert len(result.violations) == 1 and "B/bcch and C/bcch" in result.violations[0]
    assert bmcp.gsm(**town, allowed="1-8", handover="1,2,1,1", audit=True).status == "valid"


def test_a_gsm_plan_keeps_split_bands_and_a_budget_and_reads_back(town, tmp_path):
    out, network, bands = tmp_path / "o.csv", tmp_path / "n.json", {"bcch": "1-6", "tch": "1-12"}
    result = bmcp.gsm(**town, **bands, max_moves=1, output=out, network=network, **LIMITS)
    assert (result.status, result.figures["moves"].after) == ("optimal", 1)
    assert result.to_frame().bcch.max() <= 6
    value = result.figures["interference"].after
    again = bmcp.gsm(**{**town, "cells": out}, **bands, audit=True)
    assert (again.status, again.figures["interference"].before) == ("valid", value)
    assert bmcp.check(network, out, objective="interference").value == value


def test_decibels_are_no_interference(town, table):
    costs = table("costs.csv", "cell,interferer,co (dB)\nA,C,12\n")
    with pytest.raises(bmcp.InputError, match="cannot be a cost"):
        bmcp.gsm(**{**town, "interference": costs}, allowed="1-8")


@needs_shared
def test_a_scenario_and_its_three_tables_are_one_network(tmp_path):
    path = SHARED / "networks" / "gsm" / "K.scen.gz"
    ours, theirs = bmcp.gsm(**gsm_tables(tmp_path, path), time_limit=0).instance, bmcp.read(path)
    assert (ours.labels, ours._rules, ours._costs) == (theirs.labels, theirs._rules, theirs._costs)
    assert len(set(theirs.edges()) - set(ours.edges())) <= 1  # one relation states a separation


def test_the_channel_0_lies_next_to_1023(table):
    costs = table("costs.csv", "cell,interferer,co,adjacent\nA,C,0.5,0.1\n")
    cells = table("cells.csv", "cell,site,bcch\nA,7,0\nB,7.0,1023\nC,-,1023\n")
    result = bmcp.gsm(cells, interference=costs, allowed="0-5,1020-1023", audit=True)
    assert len(result.violations) == 1 and result.figures["interference"].before == Decimal("0.1")


def test_a_tch_keeps_its_place_and_one_too_many_is_a_violation(town, table):
    cells = table("cells.csv", "cell,trx,bcch,tch1,tch2\nA,3,1,9,5\nB,1,3,7,\nC,1,12,,\n")
    options = {**town, "cells": cells, "allowed": "1-12"}
    assert "B/tch needs 0 channels but has 1" in bmcp.gsm(**options, audit=True).violations[0]
    frame = bmcp.gsm(**options, max_moves=1, **LIMITS).to_frame()
    assert (frame.tch1[0], frame.tch2[0]) == (9, 5) and pd.isna(frame.tch1[1])
