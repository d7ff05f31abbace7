"""DataFrames in and out, stored results, loads in the workbook, and the map of --plot."""

import openpyxl
import pandas as pd
import pytest

import bmcp
from bmcp._problem.generate import geometric
from tests.support import ROOT, run_cli

OFFICE, TODAY = ROOT / "examples" / "office.csv", ROOT / "examples" / "office_today.csv"


@pytest.fixture(scope="module")
def office():
    return bmcp.read(OFFICE, costs=True).restrict(allowed="1,6,11")


def test_frames_read_as_their_files_do(office):
    assert bmcp.read(pd.read_csv(OFFICE), costs=True) == bmcp.read(OFFICE, costs=True)
    result = bmcp.solve_fast(office, objective="worst", current=pd.read_csv(TODAY), max_moves=1)
    assert len(result.moves) == 1
    again = bmcp.solve_fast(office, objective="worst", current=result.to_frame(), max_moves=0)
    assert again.colors == result.colors


def test_a_result_comes_back_from_its_file(office, tmp_path):
    result = bmcp.solve_fast(office, objective="worst", current=TODAY, max_moves=2, certify=True)
    result.save(path := tmp_path / "result.json")
    loaded = bmcp.Result.load(path, office)
    assert (loaded.to_json(), loaded.loads) == (result.to_json(), result.loads)
    assert bmcp.check(office, bmcp.Result.load(path), require_proof=True).max_moves == 2
    with pytest.raises(bmcp.InputError, match="not valid for this instance"):
        bmcp.Result.load(path, office.restrict(blocked=[1]))


def test_loads_and_moves_reach_the_summary_the_workbook_and_check(tmp_path):
    flags = ("--objective=worst", "--allowed=1,6,11", "--current", TODAY)
    done = run_cli("solve", OFFICE, *flags, "--max-moves=2", "-o", out := tmp_path / "plan.xlsx")
    assert "The plan makes 2 moves" in done.stdout and "before), most of all from" in done.stdout
    heading, *rows = openpyxl.load_workbook(out)["loads"].values
    assert heading == ("cell", "load before", "load after", "worst neighbour") and len(rows) == 7
    assert "before), most of all from" in run_cli("check", OFFICE, out, *flags).stdout
    assert "at most 1 are allowed" in run_cli("check", OFFICE, out, *flags, "--max-moves=1").stdout


def test_the_coordinates_of_a_demand_table_give_a_map_for_each_floor(tmp_path):
    (demands := tmp_path / "cells.csv").write_text("name,demand,x,y,floor\nB,1,5,6,2\nA,1,0,1,1\n")
    instance = bmcp.read(pd.DataFrame({"from": ["A"], "to": ["B"]}), demands=demands)
    assert instance._sites.points[instance.labels.index("B")].tolist() == [5, 6]
    titles = [axes.get_title("left") for axes in bmcp.plot(bmcp.solve_fast(instance)).axes]
    assert titles[1:3] == ["floor 1", "floor 2"]


def test_a_map_replaces_rows_that_are_too_many():
    figure = bmcp.plot(bmcp.solve_fast(geometric(160, "sparse", 1), time_limit=0))
    assert len(figure.axes) == 2 and len(figure.axes[0].texts) == 160
