"""Inputs that are easy to misread. Each gets its right answer, or an error that names the cause."""

import json
import shlex

import pandas as pd
import pytest

import bmcp
from bmcp._cli import main
from tests.support import CASES, ROOT

SITES = "--reuse 1.5:2"
TOWNS = ROOT / "examples" / "towns.csv"


@pytest.fixture
def solve(capsys, monkeypatch):
    def run(command):
        monkeypatch.chdir(CASES)
        status = main(["solve", *shlex.split(command), "--json", "-q"])
        printed = capsys.readouterr()
        return status, json.loads(printed.out or "{}"), printed.err

    return run


@pytest.mark.parametrize(
    ("command", "answer", "warning"),
    [
        (f"decimal_comma_list.csv {SITES}", 4, ""),
        (f"xlsx_date_then_text.xlsx {SITES}", None, "could be a date"),
        (f"xlsx_list_as_thousands.xlsx {SITES} --allowed 101-110", None, "shows 101,102"),
        ("unit_heading.csv --allowed 606000-614000/25", 606050, "give --unit MHz"),
        ("unit_heading.csv --unit kHz --allowed 606000-614000/25", 611_000_000, "no demands"),
        ("neighbour_list.csv --allowed 1,6,11", "infeasible", "no demands"),
        ("neighbour_list.txt --allowed 1,6,11", 11, "no demands"),
        ("neighbour_heading.csv", 3, "no demands"),
        ("matlab_block_comment.m", 3, "no demands"),
        ("graphml_default_for_all.graphml", 5, ""),
        ("graphml_empty_string.graphml", 3, ""),
        ("graphml_edge_id.graphml", 6, "line 5: the pair a and b has separations 2 and 5"),
        ("networkx_edgelist_duplex.txt", 6, "no demands"),
        ("least_overlap.csv --allowed 1,6,11", "infeasible", "--objective interference"),
        ("mhz.csv --reuse 2:0.025 --cosite 0.1 --unit MHz", 453_112_500, ""),
        (
            "decimal_comma.csv --reuse 2:25kHz --allowed 446.1-446.2/0.025 --unit MHz",
            446_150_000,
            "read as having decimals",
        ),
        (
            "wide_plan.csv --reuse 2:1 --objective changes --current wide_plan_current.csv",
            1,
            "BCCH",
        ),
        (f"{TOWNS} --objective changes --current plan_two_channels.csv", 0, ""),
        ("site_columns.csv --reuse 8:1", 2, "not used: the column 'serial'"),
        ("matlab_trailing_comma.m", 3, ""),
        ("long_comment.m", 5, ""),
        ("mtx_unsigned.mtx", 4, "no demands"),
        ("mtx_three_decimals.mtx", 3, "no demands"),
        (f"xlsx_float_noise.xlsx {SITES}", 3, ""),
        (f"xlsx_x000D.xlsx {SITES}", 6, ""),
        ("graphml_text_number.graphml", 4, ""),
        ("graphml_spec_forms.graphml", 4, ""),
        ("gml_spec_forms.gml", 4, ""),
    ],
)
def test_the_right_answer(solve, command, answer, warning):
    """An empty warning means that there must be none."""
    status, claims, said = solve(command)
    assert status == 0, said
    assert claims["status"] in ("optimal", "infeasible")
    found = "infeasible" if claims["colors"] is None else claims.get("value", claims["span"])
    assert answer is None or found == answer
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("decimal_comma.csv --reuse 2:25 --allowed 446100-446200/25", "could be the list"),
        (f"thousands_in_list.csv {SITES}", "thousands separator"),
        ("thousands_in_coordinate.csv --reuse 200:3", "could be 1.05 with decimals, or 1050"),
        (f"xlsx_cjk_date.xlsx {SITES}", "is a date"),
        ("brackets_call.m", "line 2: only plain values are read"),
        ("graphml_unknown_node.graphml", "line 5: an edge ends at 'B', which is no node"),
        ("mhz.csv --reuse 2:0.025 --cosite 0.1", "give --unit"),
        ("dzn_indexed.dzn", "indices in its arrays, which bmcp does not read"),
        ("links.dzn", "radio links, which bmcp does not read"),
        ("fcc_compact", "compact form"),
    ],
)
def test_the_refusal_names_the_cause(solve, command, cause):
    status, _, said = solve(command)
    assert (status, cause in said) == (2, True), said


def test_a_declared_encoding(solve):
    _, claims, said = solve("graphml_declared_encoding.graphml")
    assert (list(claims["colors"]), said) == (["Łódź", "b"], "")


def test_masts_with_decimal_commas(read_text):
    masts = ROOT / "examples" / "masts.csv"
    text = pd.read_csv(masts).to_csv(sep=";", decimal=",", index=False)
    assert read_text(text, reuse="9:2")[0] == bmcp.read(masts, reuse="9:2")


@pytest.mark.parametrize(
    ("text", "channels"),
    [
        ("cell,a,allowed\na,1,935\u00a0200 935\u00a0400\n", [935200, 935400]),
        ('cell,a,allowed\na,1,"1,6,11"\n', [1, 6, 11]),
        ("cell;a;allowed\na;1;1,6\n", [1, 6]),
        ("cell;a;allowed\na;1;4,0\n", [4]),
        ("cell;a;allowed\na;1,0;1.050\n", [1050]),
        ('cell,a,allowed\na,1.0,"101, 102"\n', [101, 102]),
    ],
)
def test_a_list_follows_the_notation_of_its_table(read_text, text, channels):
    assert read_text(text)[0]._rules.palette(0).channels(10**6, 9).tolist() == channels


@pytest.mark.parametrize(
    "text",
    [
        "cell,neighbours\na,b c\nb,c\n",
        "cell;neighbours\na;b,c\nb;c\n",
        "Cell,Neighbour 1,Neighbour 2\na,b,c\nb,c,\nc,-,-\n",
        "cell,neighbours\na,b,c\nb,c\n",
        "cell,neighbours\na,\"['b', 'c']\"\nb,['c']\nc,[]\n",
        "site\tneighbor\na\tb\na\tc\nb\tc\n",
        "a: b, c\nb: c\n",
        "a: b c\nb: c\n",
        "cell: neighbours\na: b, c\nb: c\n",
        "cell,neighbours\na,\"('b', 'c')\"\nb,c\nc,none\n",
        "a b c\nb c\nc\n",
        "a,b,c\nb,a,c\nc,a,b\n",
        "North sector\na b c\nb c\nc\n",
    ],
)
def test_one_neighbour_list_in_many_spellings(read_text, text):
    assert list(read_text(text)[0].edges()) == [("a", "b", 1), ("a", "c", 1), ("b", "c", 1)]


def test_a_neighbour_list_with_demands_and_spaced_names(read_text):
    instance, said = read_text("cell,demand,neighbours\nMain Hall,2,Bar\nBar,1,Main Hall\n")
    assert (instance.labels, instance.demands, said) == (("Main Hall", "Bar"), (2, 1), "")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("5,2,0,a\n2,4,1,b\n0,1,3,c\n", {}, "names of the cells belong in the first column"),
        ("a,b,strong\nb,c,weak\nc,a,weak\n", {}, "a third column must be their separation"),
        ("name,town\nAsh,Leeds\nElm,York\n", {}, "(?s)holds no instance.*from,to,separation"),
        ("left,right\na,b\nb,c\n", {}, "could be a heading or an edge"),
        ("name,east,north\na,0,0\nb,6,0\nc,0,7\n", {}, "lacks the columns x and y"),
        ("id,u,v\n1,0,0\n2,6,0\n3,0,7\n4,1,1\n", {}, "lacks the columns x and y"),
        ("name,lat,lo\na,1,2\n", {"reuse": "1:1"}, "lacks the column longitude"),
        ("1,0,0\n2,6,0\n3,0,7\n4,1,1\n5,2,2\n6,3,3\n7,4,4\n", {"reuse": "1:1"}, "(?s)name,x,y"),
        ("a,1,2,3\nb,4,5,6\nc,7,8,9\n", {}, "not symmetric"),
        ("name,x (km),y (m)\na,1,2\n", {"reuse": "1:1"}, "different units"),
        ("cell,a,allowed\na,1,935\u00a0200\n", {}, "could be the list '935; 200', or '935200'"),
        ("cell,neighbours\nA,B/C\nB,A/C\n", {}, "'B/C' could be one cell or several"),
        ("A: 2\nB: 3\n", {}, "holds no instance"),
        ("edges = [[1, 2], [2, 3]]", {}, "seems to list pairs"),
        ("C = array2d(1..8, 1..2, [" + "1, " * 16 + "]);", {}, "ragged matrix"),
        ("C = [1 2; 2 1];\ndemand = [1:2];", {}, "line 2: only plain values"),
        ("a,b,c\nb,c\n", {}, "(?s)holds no instance.*cell,neighbours"),
        ("cell,neighbours\na,New York\n", {}, "could be one cell or several"),
        ("C = [1 2; 2 1];\nC(1,2) = 5;", {}, "line 2: only plain values"),
        ("C = [1 2; 2 1];\nC = C + C';", {}, "line 2: only plain values"),
        ("C = max([1 2; 2 1], 3);", {}, "only plain values"),
        ("C = [[1, 2], [2, 1]]\nnp.fill_diagonal(C, 4)", {}, "line 2: only plain values"),
        ("C = [1 2; 2 1];\nif big\n demand = [9 9];\nend", {}, "line 2: only plain values"),
        ('<instance format="XCSP3" type="COP"></instance>', {}, "an XCSP3 model"),
        ('<?xml version="1.0"?><gexf/>', {}, "XML of the kind 'gexf'"),
        ("links 2 3 1 9\n3 3\n2 0 1 0 1\n0 0 9\n", {}, r"\.wcsp"),
        ('{"problem": {"name": "a", "mustbe": "<9"}, "functions": [[1, 2]]}', {}, r"\.cfn"),
    ],
)
def test_what_is_not_understood_is_refused(read_text, text, options, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        read_text(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "C = [[3, 1], [1, 3]]\ndemand = [2, 1]\n'''\ndemand = [5, 5]\n'''",
        "function [C, demand] = data()\nC = sparse([3 1; 1 3]);\ndemand = [2 1];\nimagesc(C)\nend",
        "C = np.array([[3, 1], [1, 3]]).astype(int)\ndemand = \\\n  [2, 1]",
        "data = dict(C=[[3, 1], [1, 3]], demand=[2, 1])\nif __name__ == '__main__': print(data)",
    ],
)
def test_scripts_that_change_no_value(read_text, text):
    assert read_text(text)[0] == bmcp.Instance.from_matrix([[3, 1], [1, 3]], [2, 1])


@pytest.mark.parametrize("other", ['"36,40"', "36-64/4"])
def test_other_lists_settle_a_pair_of_channels(read_text, other):
    instance, _ = read_text(f'name,x,y,allowed\na,0,0,"100,104"\nb,1,0,{other}\n', reuse="2:1")
    assert bmcp.solve_fast(instance).span == 100


def test_a_plan_has_one_family_of_columns(tmp_path):
    instance = bmcp.Instance.from_matrix([[1]], labels=["A"])
    (path := tmp_path / "plan.csv").write_text("cell,channel,frequency (MHz)\nA,3,935.6\n")
    assert bmcp.verify(instance, path) == 3
    path.write_text("cell,carrier,arfcn\nA,1,11\n")
    with pytest.raises(bmcp.InputError, match="'carrier', 'arfcn' could each hold the plan"):
        bmcp.verify(instance, path)


def test_separate_demands_keep_the_lists_of_the_table(read_text, tmp_path):
    (tmp_path / "demands").write_text("cell,demand\na,2\n")
    instance, _ = read_text("cell,a,allowed\na,1,7-9\n", demands=tmp_path / "demands")
    assert bmcp.solve_fast(instance).colors == {"a": (7, 8)}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_carriage_return_in_a_name_reads_back(tmp_path, suffix):
    instance = bmcp.Instance.from_matrix([[1, 2], [2, 1]], labels=["a\rb", "a\nb"])
    bmcp.solve_fast(instance).save(path := tmp_path / f"plan{suffix}")
    assert bmcp.verify(instance, path) == 3


def test_an_empty_current_plan_gets_a_warning(tmp_path):
    (path := tmp_path / "current.csv").write_text("cell,channel\n")
    with pytest.warns(bmcp.InputWarning, match="has no channels"):
        assert bmcp.solve_fast(TOWNS, objective="changes", current=path).value == 0
