"""A column gets its role from its heading, and a value keeps its position."""

import random
import re
from decimal import Decimal

import openpyxl
import pytest

import bmcp
from bmcp._cli import main
from tests.read.support import read_with_warnings
from tests.support import CASES, SHARED, needs_shared

COSTS = "--objective interference"


def solve(command, capsys):
    words = [str(CASES / word) if (CASES / word).exists() else word for word in command.split()]
    return main(words if words[0] == "check" else ["solve", "-q", *words]), *capsys.readouterr()


@pytest.mark.parametrize(
    ("command", "verdict", "warning"),
    [
        ("xlsx_symmetric_blanks.xlsx", "Span 8,", ""),
        (f"xlsx_lower_triangle.xlsx {COSTS} --allowed 1,6", "Interference 0,", ""),
        ("scaled_format.xlsx --unit MHz --allowed 470-471/0.025", "Span 470.025 MHz,", ""),
        ("rounded_distance.csv --reuse 25:1", "Span 2,", ""),
        ("two_mics.csv --unit MHz --allowed 470.125-480/0.025 --blocked 14", "Span", "'14 MHz'"),
        (f"calma_costs_in_a_line {COSTS}", "Interference 7,", ""),
        ("gsm_own_cocell.scen", "Span 6,", ""),
        (f"gsm_rising.scen {COSTS}", "Interference 0.2,", ""),
        (f"check gsm_pair.scen gsm_unchangeable.ass {COSTS}", "interference 0.1;", "--fixed"),
        (f"check gsm_pair.scen gsm_extra_cell.ass {COSTS}", "Valid", "the cells '3'"),
        (
            f"gsm_pair.scen {COSTS} --current gsm_unassigned.ass --move-cost 1",
            "Interference 0.1,",
            "",
        ),
        (f"percent.csv {COSTS} --allowed 1,6", "Interference 0.05,", ""),
        (f"fullwidth_point.csv {COSTS} --allowed 1", "Interference 0.5,", ""),
        ("gml_on_one_line.gml", "Span 4,", ""),
        ("neighbours_without_heading.txt --format neighbours", "Span 3,", ""),
        ("neighbours_last_without_row.txt --format neighbours", "Span 4,", ""),
        (f"serving_cell.csv {COSTS} --allowed 1-3", "Interference 0,", ""),
        (
            "demands_no_column.csv --objective changes --current demands_no_column_cells.csv",
            "1 change,",
            "which is the BCCH",
        ),
        (
            "check plan_other_heading_network.csv plan_other_heading.csv "
            "--column channel=5GHz_chan",
            "span 44",
            "'2.4GHz_chan'",
        ),
    ],
)
def test_the_right_answer(capsys, command, verdict, warning):
    status, out, err = solve(command, capsys)
    assert status == 0 and verdict in out and warning in err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("heading_longer.csv --reuse 500:1", "5 fields, but no row has more than 4"),
        ("demands_too_many.txt --demands demands_too_many_demands.txt", "3 cells .* 5 demands"),
        ("sites_heading_only.csv --reuse 1:1", "no site follows"),
        (f"carrier_to_interference.csv {COSTS} --allowed 1,6", r"cannot be a cost.*10\^"),
        (f"cost_other_heading.csv {COSTS} --allowed 1,6", "cannot be a cost"),
        (f"handovers_grouped.csv {COSTS} --allowed 1,6", "1.25 with decimals, or 1250"),
        ("neighbours_without_heading.txt", "--format neighbours"),
        ("neighbours_last_without_row.txt", "--format neighbours"),
        ("foreign_json.json", "JSON, but not network JSON"),
        (
            "demands_no_column.csv --demands demands_no_column_cells.csv",
            "'demand'.*'azimuth'.*--column demand=",
        ),
        (
            "check plan_other_heading_network.csv plan_other_heading.csv",
            "'channel'.*'serial'.*--column channel=",
        ),
        ("two_columns.csv --column demand=Needs", "no table .* 'Needs'"),
        ("two_columns.csv --column size=Needs", "unknown role 'size'"),
        ("two_columns.csv --column Needs", "ROLE=HEADING"),
    ],
)
def test_the_right_refusal(capsys, command, cause):
    status, _, err = solve(command, capsys)
    assert status == 2 and re.search(cause, err), err


@needs_shared
def test_a_real_floor_as_its_author_saved_it():
    floor = bmcp.read(SHARED / "networks" / "wifi" / "floor_24.xlsx", costs=True)
    result = bmcp.solve_fast(floor.restrict(allowed=[1, 6, 11]), objective="interference")
    assert (result.status, result.value) == ("optimal", 119)


def test_any_table_is_one_choice_from_being_read(read_text, tmp_path):
    (demands := tmp_path / "demands.csv").write_text("id,Mast,demand,Radios\n7,A,9,2\n8,B,9,1\n")
    columns = {"from": "Mast", "to": "other  MAST", "separation": "Gap", "demand": "Radios"}
    edges = "Gap,distance,Other mast,Mast\n4,70,A,B\n"
    instance, said = read_text(edges, demands=demands, columns={**columns, "cell": "Mast"})
    assert (instance.demands, list(instance.edges())) == ((2, 1), [("A", "B", 4)])
    assert "'distance'" in said and "'demand'" in said and "is read as" not in said
    (plan := tmp_path / "plan.csv").write_text("Mast,one,two\nA,1,2\nB,6,\n")
    of_plan = {"name": "Mast", "channel": ["one", "two"]}
    assert bmcp.check(instance, plan, columns=of_plan).span == 6
    assert bmcp.solve_fast(instance, objective="changes", current=plan, columns=of_plan).value == 0


@pytest.mark.parametrize(
    ("text", "options", "assumed"),
    [
        ("left,right,separation\nA,B,2\n", {}, "'left' is read as the first cell"),
        ("from,to,calls\nA,B,2\n", {"costs": True}, "'calls' is read as a cost"),
        ("from,to,gap\nA,B,2\n", {}, "'gap' is read as separation"),
        ("town,x,y\nA,0,0\n", {"reuse": "1:1"}, "'town' is read as the cell names"),
        ("from,to,separation,cost\nA,B,2,1\nB,C,3\n", {}, "line 3: this row has fewer fields"),
    ],
)
def test_what_is_assumed_is_said(read_text, text, options, assumed):
    assert assumed in read_text(text, **options)[1]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"from,to,{title}\nA,B,3\nB,C,20\n"
            for title in ("SINR", "c/i", "interference (dB)", "co_dBm", "RSSI", "Pathloss", "CIR")
        ),
        "from,to,cost\nA,B,3 dB\n",
        "from,to,interference\nA,B,-71\n",
        "SIR,A,B\nA,,3\nB,3,\n",
        "Coupling in dB\n,A,B\nA,,3\nB,3,\n",
    ],
)
def test_decibels_and_ratios_are_no_costs(read_text, text):
    with pytest.raises(bmcp.InputError, match=r"10\^\(-L/10\)"):
        read_text(text, costs=True)


def save_sheet(path, rows, number_format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if value == "" else value for value in row])
    for cell in (cell for row in book.active for cell in row if cell.data_type == "n"):
        cell.number_format = number_format
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("stored", "number_format", "hertz"),
    [
        (25_000, '0.0," kHz"', 25_000),
        (1_500_000, "#,##0.0,,\\ \\M\\H\\z", 1_500_000),
        (25_000, '[>=1000000]0.0,," MHz";[>=1000]0.0," kHz";0" Hz"', 25_000),
        (250, '[>=1000000]0.0,," MHz";[>=1000]0.0," kHz";0" Hz"', 250),
        (2, '0" kHz";-0" MHz";"-"', 2_000),
        (2, '[<1]0" kHz";0', 2_000_000),
    ],
)
def test_a_number_is_in_the_unit_that_it_shows(tmp_path, stored, number_format, hertz):
    rows = [["from", "to", "separation"], ["A", "B", stored]]
    path = save_sheet(tmp_path / "gaps.xlsx", rows, number_format)
    assert bmcp.read(path, unit="MHz").separation("A", "B") == hertz


def random_matrix(seed):
    """Return the rows of a table, and the separations that they state."""
    rng = random.Random(seed)
    size, density = rng.randint(2, 6), rng.choice([0.3, 0.6, 1])
    names = ["Ash", "Elm", "Oak", "Fir", "Yew", "Box"][:size]
    gaps = {(i, j): rng.randint(1, 9) for i in range(size) for j in range(i + 1)}
    gaps = {pair: gap for pair, gap in gaps.items() if rng.random() < density} | {(1, 0): 7}
    is_kept = rng.choice([lambda i, j: True, int.__le__, int.__ge__])
    zero, diagonal = rng.choice(["", 0]), rng.choice([None, "", 0])

    def entry(i, j):
        if i == j and diagonal is not None:
            return diagonal
        return gaps.get((max(i, j), min(i, j)), zero) if is_kept(i, j) else ""

    rows = [[names[i], *(entry(i, j) for j in range(size))] for i in range(size)]
    stated = {(names[j], names[i], gap) for (i, j), gap in gaps.items() if i != j}
    return [[rng.choice(["", "cell"]), *names], *rows], stated


@pytest.mark.parametrize("first_seed", range(0, 300, 100))
def test_a_matrix_reads_the_same_as_csv_and_as_xlsx(tmp_path, first_seed):
    for seed in range(first_seed, first_seed + 100):
        rows, stated = random_matrix(seed)
        (text := tmp_path / "m.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
        sheet = save_sheet(tmp_path / "m.xlsx", rows)
        assert set(bmcp.read(sheet).edges()) == stated, seed
        for costs in (False, True):
            assert bmcp.read(sheet, costs=costs) == bmcp.read(text, costs=costs), seed


def test_a_triangle_is_not_guessed(read_text, tmp_path):
    pushed_left = [["", "A", "B", "C"], ["A", 5, 2, 1], ["B", 5, 3], ["C", 5]]
    with pytest.raises(bmcp.InputError, match="pushed to the left"):
        bmcp.read(save_sheet(tmp_path / "m.xlsx", pushed_left))
    with pytest.raises(bmcp.InputError, match="upper triangle, or a whole matrix"):
        read_text(",A,B,C\nA,,,7\nB,,2\nC,7\n")


def test_a_name_that_looks_like_an_escape_survives_a_workbook(tmp_path):
    names = ["_x000D_", "a_x005F_x0009_b"]
    instance = bmcp.Instance.from_matrix([[1, 2], [2, 1]], labels=names)
    bmcp.solve_fast(instance).save(path := tmp_path / "plan.xlsx")
    assert bmcp.check(instance, path).span == 3


def test_a_neighbour_with_a_cost_is_a_pair(tmp_path):
    (path := tmp_path / "pairs.csv").write_text("cell,neighbour,handovers\nA,B,30%\n")
    instance, _ = read_with_warnings(path, costs=True)
    assert bmcp.solve_fast(instance, objective="interference", max_span=1).value == Decimal("0.3")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("3 5\n0 1\n1 2\n", "5 edges are declared"), ("4\n11 12\n12 13\n", "4 cells are declared")],
)
def test_counts_must_agree(read_text, text, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        read_text(text, format="edges")
