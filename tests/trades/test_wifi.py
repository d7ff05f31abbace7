"""The administrator's command, against a brute force in MHz and milliwatts."""

import itertools
import math
import random

import pandas as pd
import pytest

import bmcp
from bmcp._trades.wifi.bands import BANDS

SCAN = "ap,neighbour,rssi,channel,width"


def plan(scan, **options):
    return bmcp.wifi(scan, **{"threads": 1, "time_limit": 60, **options})


def edges(band, channel, width):
    """Return the lowest and the highest MHz of a radio, from the start of the channel numbers."""
    first = channel if band == "2.4" else 36 + (channel - 36) // (width // 5) * (width // 5)
    return 5 * first - 10, 5 * first - 10 + width


def paid(band, power, one, other):
    (a, b), (c, d) = edges(band, *one), edges(band, *other)
    return power * max(0, min(b, d) - max(a, c)) / min(one[1], other[1])


@pytest.mark.parametrize("seed", range(12))
def test_plans_equal_brute_force(seed):
    rng, band = random.Random(seed), "2.4" if seed % 2 else "5"
    channels = [1, 3, 6, 8] if band == "2.4" else [36, 40, 44, 48]
    radios = {
        name: (rng.choice(channels), rng.choice([20, 20 if band == "2.4" else 40]))
        for name in "ABCDEF"
    }
    ours, moves, objective = "ABCDE", rng.choice([None, 2]), rng.choice(["interference", "worst"])
    rows = [(u, v, rng.randint(-80, -55), *radios[v]) for u in ours for v in radios if u != v]

    def value(placed):
        loads, total = dict.fromkeys(radios, 0), 0
        for u, v in itertools.combinations(radios, 2):
            readings = [10 ** (row[2] / 10) for row in rows if {*row[:2]} == {u, v}]
            cost = paid(band, sum(readings) / len(readings), placed[u], placed[v])
            loads[u], loads[v], total = loads[u] + cost, loads[v] + cost, total + cost
        return total if objective == "interference" else max(loads[u] for u in ours)

    def placed(chosen):
        return {**radios, **{u: (c, radios[u][1]) for u, c in zip(ours, chosen, strict=True)}}

    def moved(own):
        return sum(edges(band, *own[u]) != edges(band, *radios[u]) for u in ours)

    plans = map(placed, itertools.product(channels, repeat=len(ours)))
    best = min(value(own) for own in plans if moves is None or moved(own) <= moves)
    scan = pd.DataFrame(rows, columns=SCAN.split(","))
    result = plan(scan, band=band, allowed=channels, objective=objective, max_moves=moves)
    found = placed(result.to_frame().channel.tolist())
    assert result.status == "optimal" and value(found) == pytest.approx(best, rel=1e-3)
    name = "total interference (dBm)" if objective == "interference" else "worst access point (dBm)"
    assert result.figures[name].after == pytest.approx(10 * math.log10(best), abs=0.06)
    assert result.figures["moves"].after == moved(found)


@pytest.mark.parametrize("band", BANDS.values(), ids=BANDS)
def test_each_block_has_a_primary_that_leads_back_to_it(band):
    for block in (own for width in band.widths for own in band.blocks(width)):
        assert band.block_of(band.primary_of(block), block.width) == block


def test_the_blocks_are_those_of_the_standard():
    assert [own.centre for own in BANDS["5"].blocks(80)] == [42, 58, 106, 122, 138, 155, 171]
    assert [own.centre for own in BANDS["5"].blocks(160)] == [50, 114, 163]
    assert [own.centre for own in BANDS["6"].blocks(320)] == [31, 63, 95, 127, 159, 191]


@pytest.mark.parametrize("objective", ["interference", "worst"])
def test_no_move_is_needless_and_an_output_reads_back(table, tmp_path, objective):
    scan = table("scan.csv", f"{SCAN}\nA,B,-50,,\nB,C,-60,,\nC,Next door,-40,100,160\n")
    aps = table("aps.csv", "ap,channel,width,locked\nA,44,80,yes\nB,36,40,\nC,153,40,\n")
    result = plan(
        scan, band=5, aps=aps, no_dfs=True, objective=objective, output=tmp_path / "o.csv"
    )
    frame = result.to_frame()
    assert frame.channel.tolist() == [44, 157, 153] and frame.was.tolist() == [44, 36, 153]
    assert frame["interference before (dBm)"][0] == -50
    again = plan(scan, band=5, aps=tmp_path / "o.csv", no_dfs=True)
    assert again.figures["moves"].after == 0 and again.instance._rules == result.instance._rules


def test_the_neighbours_heard_are_counted_from_a_threshold(table):
    scan = table("scan.csv", f"{SCAN}\nA,X,-70,1,20\nA,Y,-82,3,20\nA,Z,-83,1,20\n")
    aps = table("aps.csv", "ap,channel\nA,2\n")
    audit = plan(scan, band=2.4, aps=aps, measure="heard", audit=True)
    assert audit.figures["total neighbours heard"].before == 2
    assert audit.violations == ("A uses the channel 2, which is not allowed",)
    assert audit.to_frame()["worst neighbour"][0] == "X"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,X,55,1,20", "line 2: the rssi '55' cannot be dBm"),
        ("A,X,-50,,", "line 2: the neighbour 'X' is not in the column ap"),
        ("A,X,-50,38,20", "line 2: no band has a 20 MHz channel 38"),
        ("A,X,-50,36,20", "line 2: .*check --band"),
        ("A,X,-50,1,80", "line 2: 2.4 GHz has the widths 20, 40"),
        ("A,X,,1,20", "line 2: this row has no rssi"),
    ],
)
def test_bad_rows_are_named(table, row, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        plan(table("scan.csv", f"{SCAN}\n{row}\n"), band=2.4)


def test_a_row_of_another_band_gets_a_warning(table):
    with pytest.warns(bmcp.InputWarning, match="line 3: not used: 2.4 GHz has no channel 36"):
        plan(table("scan.csv", f"{SCAN}\nA,X,-50,1,20\nA,X,-50,36,80\n"), band=2.4)
