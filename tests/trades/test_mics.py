"""The coordinator's command, and through it what all trades share."""

import itertools
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import bmcp
from tests.support import ROOT, SHARED, needs_shared, run_cli

SHOW, MODELS = ROOT / "examples" / "show.csv", ROOT / "examples" / "models.csv"
ONLY_SPACING = {"im_2t3o": 0, "spacing": 100}


def plan(units, **options):
    return bmcp.mics(units, **{"threads": 1, "time_limit": 60, **options})


def frequencies(result):
    rows = result._shown.table.rows
    return {row[0]: row[2] and int(1000 * row[2]) for row in rows}  # in kHz


def test_the_example_is_clean_by_the_definition():
    frame = plan(SHOW, models=MODELS, tv="eu:23,25").to_frame()
    assert len(frame) == 33 and frame["frequency (MHz)"][0] == 518.2
    frame["kHz"] = (1000 * frame["frequency (MHz)"]).round()
    assert not (frame.kHz.between(486_000, 494_000) | frame.kHz.between(502_000, 510_000)).any()
    for (_, a), (_, b) in itertools.combinations(frame.iterrows(), 2):
        assert abs(a.kHz - b.kHz) >= max(a["spacing (kHz)"], b["spacing (kHz)"])
    for _, victim in frame.iterrows():
        others = frame.kHz[(frame.zone == victim.zone) & (frame.name != victim["name"])].tolist()
        for a, b in itertools.permutations(others, 2):
            assert abs(2 * a - b - victim.kHz) >= victim["2T3O (kHz)"]
        for a, b, c in itertools.permutations(others, 3):
            assert abs(a + b - c - victim.kHz) >= victim["3T3O (kHz)"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_output_reads_back_as_the_same_network(table, tmp_path, suffix):
    units = table(
        "units.csv",
        """
        name,count,spares,allowed,min,max,filter,source,note
        =1+1,2,1,470-471/0.05 480.125,,,30,no,-a note
        'quoted,,,,500,510,,,
        """,
    )
    first = plan(units, output=(out := tmp_path / f"plan.{suffix}"))
    again = plan(out)
    assert again.instance == first.instance
    assert list(frequencies(again)) == ["=1+1 1", "=1+1 2", "=1+1 spare 1", "'quoted"]
    assert frequencies(again) == frequencies(first) and again.figures["changes"].after == 0
    assert again.to_frame()["note"][0] == "-a note"
    assert plan(out, audit=True).status == "valid"


@pytest.mark.parametrize(
    "text",
    [
        "name,min,max,spacing\nA,470.125,470.875,400\n",
        "Unit;Min (MHz);Max (MHz);Channel spacing (kHz)\nA;470,125;470,875;400\n",
        "name;min;max;spacing\nA;470.125;470.875;400\n",
        "Our show\nname\tmin (kHz)\tmax\tspacing (MHz)\nA\t470125\t470875 kHz\t0.4\n",
        "name,allowed,spacing\nA,470.125-470.875/0.025,400\n",
    ],
)
def test_spellings_of_one_table_agree(table, text):
    flags = {"min": 470.125, "max": "470.875", "spacing": 400}
    assert (
        plan(table("a.csv", text)).instance == plan(pd.DataFrame({"name": ["A"]}), **flags).instance
    )


def test_main_units_come_before_changes_and_those_before_spares(table):
    units = table(
        "units.csv",
        """
        name,role,allowed,frequency
        old,main,500 501,500
        new,main,500,
        kept,main,502 503,502
        extra,spare,502,
        """,
    )
    result = plan(units, **ONLY_SPACING, time_limit=1)
    assert frequencies(result) == {"old": 501_000, "new": 500_000, "kept": 502_000, "extra": None}
    assert str(result).startswith("Could not place 1 spare: extra.")


def test_a_zone_is_the_same_however_its_accents_are_saved(table):
    rows = "A,500,Caf\u00e9\nB,501,Caf\u00e9\nC,502,Cafe\u0301\n"
    units = table(
        "units.csv", "name,frequency,zone,spacing,2T3O\n" + rows.replace("\n", ",350,75\n")
    )
    assert bmcp.mics(units, audit=True).violations


def test_products_count_only_within_a_zone_and_a_filter(table):
    def status(zone, **flags):
        units = table("units.csv", f"name,frequency,zone\nA,500,x\nB,501,X\nC,502.025,{zone}\n")
        return plan(units, audit=True, im_2t3o=50, **flags)

    assert "2 × B − A lands 25 kHz from C" in status("x").violations
    assert status("y").status == status("x", filter=1.5).status == "valid"


def test_spectrum_is_taken_away_with_its_guard(table):
    scan = table("scan.csv", "Sweep 1\n500000;-99,5\n500100;-60\n500200;-85\n500300;-99\n")
    units = table("units.csv", "name,count,min,max,step\nA,9,499.9,500.7,100\n")
    found = frequencies(
        plan(units, **ONLY_SPACING, scan=scan, blocked=500.6, guard=100, time_limit=1)
    )
    assert list(filter(None, found.values())) == [500_400]


def test_locked_rows_stay_and_their_contradictions_are_named(table):
    units = table("units.csv", "name,frequency,locked\nA,500,yes\nB,500.1,yes\n")
    done = run_cli("mics", units)
    assert done.returncode == 1 and "units A and B have frequencies" in done.stdout
    with pytest.warns(bmcp.InputWarning, match="A on 500 MHz lies in TV channel 24.*locked"):
        assert frequencies(plan(units, **ONLY_SPACING, tv="eu:24"))["A"] == 500_000


def test_widening_reaches_the_largest_margin(table):
    units = table("units.csv", "name,count,min,max\nA,3,500,501\n")
    result = plan(units, **ONLY_SPACING, widen=True, time_limit=3)
    assert result.figures["margin (kHz)"].after == Decimal(400)
    assert sorted(frequencies(result).values()) == [500_000, 500_500, 501_000]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gear,low\nA,1\n", "line 1: no column is headed 'name'.*'gear'.*--column name=HEADING"),
        ("name,min,max\nA,500,400\n", "line 2: its min is above its max"),
        ("name,min\nA,500\n", "line 2: it has no whole tuning range"),
        ("name,min,max\nA,500,501\nA,500,501\n", "line 3: the unit 'A' is listed twice"),
        ("name,min,max,count\nA,500,501,1.5\n", "line 2: the count '1.5' is fractional"),
        ("name,min,max,locked\nA,500,501,yes\n", "line 2: this row is locked, but has no"),
        ("name,min,max,source\nA,500,501,maybe\n", "line 2: source must be yes or no"),
        ("name,min,max,count,frequency\nA,500,501,2,500\n", "line 2: one frequency cannot serve"),
        ("name,min,max\nA,500,501,7\n", "line 2: column 4 holds '7' but has no heading"),
        ("name,min,max\n,500,501\n", "line 2: this row has no name"),
    ],
)
def test_bad_input_names_the_row_and_the_cause(table, text, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        plan(table("units.csv", text))


def test_any_heading_is_one_flag_away_and_one_workbook_holds_two_tables(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Gear", "model"], ["A", "m"]):
        book.active.append(row)
    sheet = book.create_sheet("models")
    for row in (["model", "min", "max"], ["m", 500.125, 501]):
        sheet.append(row)
    book.save(path := tmp_path / "show.xlsx")
    assert frequencies(plan(path, models=path, columns={"name": "Gear"})) == {"A": 500_125}


def test_a_rerun_loses_no_plan(table, tmp_path):
    units, out = table("units.csv", "name,count,min,max\nA,12,500,510\n"), tmp_path / "plan.csv"
    placed = plan(units, output=out, time_limit=0.5).figures["main units placed"].after
    assert plan(units, output=out, time_limit=0).figures["main units placed"].after >= placed > 5
    with pytest.raises(bmcp.InputError, match="would overwrite the input"):
        plan(out, output=out)


def test_the_network_serves_solve_and_check(tmp_path):
    network, out = tmp_path / "network.json", tmp_path / "plan.csv"
    done = run_cli("mics", SHOW, "--models", MODELS, "--network", network, "-o", out)
    assert "29 main units and 4 spares in 2 zones" in done.stderr and "--step 25 kHz" in done.stderr
    assert bmcp.check(network, out).valid
    assert bmcp.solve_fast(network, objective="unserved", threads=1).value == 0
    assert run_cli("mics", out, "--audit", "--tv", "eu:21").returncode == 1


@needs_shared
def test_a_real_show_and_real_scans():
    folder = SHARED / "networks" / "mics"
    assert plan(folder / "show.csv", audit=True).status == "valid"
    scans = sorted((folder / "scans").iterdir())
    result = plan(folder / "show.csv", scan=scans)
    assert (
        result.figures["changes"].after
        == len(plan(folder / "show.csv", scan=scans, audit=True).violations)
        == 3
    )


def test_a_small_show_that_does_not_fit_is_proven(table):
    units = table("units.csv", "name,count,spares,allowed,2T3O,3T3O\nP,3,1,500 501 502,100,0\n")
    result = plan(units)
    assert (result.status, result.figures["main units placed"].after) == ("optimal", 2)


def test_the_plan_of_another_question_is_kept_beside_the_new_one(tmp_path):
    plan(SHOW, models=MODELS, output=(out := tmp_path / "plan.csv"))
    earlier = out.read_bytes()
    plan(SHOW, models=MODELS, tv="eu:21", output=out)
    assert (tmp_path / "plan.earlier-1.csv").read_bytes() == earlier != out.read_bytes()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("name,frequency,3T3O\nA,500,50\n", "line 2: 2T3O is off"),
        ('name,frequency,zone\nA,500,"Stage, Foyer"\n', "line 2: this is read as one zone"),
        ("name,frequency,spacing\nA,500,0.35\n", "line 2: this spacing is unusually small"),
    ],
)
def test_what_may_be_meant_otherwise_gets_a_warning(table, text, warning):
    with pytest.warns(bmcp.InputWarning, match=warning):
        plan(table("units.csv", text), audit=True)


@pytest.mark.parametrize(
    "text",
    [
        "500,-50\n501,-99\n",
        "500,0;-50,5\n501,0;-99,5\n",
        "500,0 -50,5\n501,0 -99,5\n",
        "Hz,average,peak\n500000000,-99,-50\n501000000,-99,-99\n",
        "500 MHz\t-50 dBm\n0.501 GHz\t-99 dBm\n",
    ],
)
def test_spellings_of_one_scan_agree(table, text):
    units = table("units.csv", "name,frequency\nA,500.9\nB,501.4\n")
    (violation,) = plan(units, scan=table("scan.csv", text), audit=True).violations
    assert violation == "A on 500.9 MHz lies in a signal of the scan, 500 to 501 MHz"
