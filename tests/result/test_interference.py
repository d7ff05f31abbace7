"""The least interference on its way out: summaries, files, pictures, batches and stops."""

import json
import pickle
import signal
import subprocess
from decimal import Decimal

import openpyxl
import pytest

import bmcp
from bench.costed import generated_network
from bmcp._result import summary
from tests.support import BMCP, ROOT, run_cli, wait_until, with_default_signals

pytestmark = pytest.mark.filterwarnings("ignore:.*no demands are given")

OFFICE, TODAY = ROOT / "examples" / "office.csv", ROOT / "examples" / "office_today.csv"
FLAGS = ["--objective", "interference", "--allowed", "1,6,11"]
REPLANNING = [*FLAGS, "--current", TODAY, "--move-cost", "0.15"]


@pytest.fixture(scope="module")
def office():
    return bmcp.read(OFFICE, costs=True).restrict(allowed=[1, 6, 11], move_cost=0.15)


@pytest.fixture(scope="module")
def result(office):
    return bmcp.solve_fast(office, objective="interference", current=TODAY, certify=True)


def test_the_summary_names_pairs_moves_and_what_the_current_plan_costs(office, result):
    on_air = bmcp.check(office, TODAY, objective="interference").value
    done = run_cli("solve", OFFICE, *REPLANNING)
    assert done.stdout.startswith(f"Interference {result.value}, proven optimal")
    assert f"The current plan costs {on_air}" in done.stdout
    assert "The moves cost" in done.stdout
    assert "Ctrl-C" in done.stderr
    assert result.value < on_air


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_plan_checks_and_starts_another_run(tmp_path, office, result, suffix):
    result.save(path := tmp_path / f"plan{suffix}")
    question = {"objective": "interference", "current": TODAY}
    report = bmcp.check(office, path, **question)
    assert (report.value, report.proven) == (result.value, suffix == ".json")
    assert bmcp.solve_fast(office, initial=path, time_limit=0, **question).value == result.value


def test_json_has_plain_exact_numbers():
    cost = Decimal("1000.000000000000001")
    instance = bmcp.Instance.from_matrix([[0, cost - 900], [0, 0]], costs=True)
    result = bmcp.solve_fast(instance, objective="interference", max_span=1, tolerate=cost)
    fields = json.loads(result.to_json(), parse_float=Decimal)
    assert (fields["value"], fields["lower_bound"]) == (cost - 900, cost - 900)
    assert (fields["format"], fields["tolerate"]) == (3, cost)
    assert pickle.loads(pickle.dumps(result)).interference == {(1, 2): cost - 900}


def test_the_workbook_has_a_sheet_of_pairs(tmp_path, result):
    result.save(tmp_path / "plan.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["interference"].values
    assert rows == [(u, v, float(cost)) for (u, v), cost in result.interference.items()]
    assert rows


def test_the_map_draws_the_pairs_that_interfere(tmp_path):
    sites = {"A": (0, 0), "B": (1, 0), "C": (0, 1), "D": (9, 9)}
    instance = bmcp.Instance.from_sites(sites, "2:1@0.5")
    result = bmcp.solve_fast(instance, objective="interference", max_span=2)
    figure = bmcp.plot(result, tmp_path / "map.png")
    drawn = {own.get_label(): own for axes in figure.axes for own in axes.collections}
    assert len(drawn["the worst pairs"].get_segments()) == 1


def test_a_batch_keeps_exact_costs_and_resumes(tmp_path):
    flags = [OFFICE, "-o", tmp_path / "out", *FLAGS, "--tolerate", "0.8", "--certify"]
    assert "0.3" in run_cli("batch", *flags).stdout
    assert "0 runs to do" in run_cli("batch", *flags).stderr


def test_other_methods_and_exports_drop_no_cost_in_silence(tmp_path, office):
    with pytest.raises(bmcp.InputError, match="only the span"):
        bmcp.solve_fast(office, objective="interference", method="obe")
    with pytest.warns(bmcp.InputWarning, match="read as hard, and the move costs are not used"):
        assert bmcp.solve_fast(office, method="obe").status == "infeasible"
    with pytest.warns(bmcp.InputWarning, match="read as hard"):
        bmcp.export(office, tmp_path / "f.cnf", span=11)
    with pytest.warns(bmcp.InputWarning, match="read as hard"):
        bmcp.encode(office, 11)


def test_ctrl_c_keeps_the_plan_that_was_saved_as_it_went(tmp_path):
    bmcp.export(generated_network(300, 6000, seed=1), network := tmp_path / "network.json")
    command = [*BMCP, "solve", network, "--objective", "interference", "-o", tmp_path / "p.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=with_default_signals) as run:
        wait_until((tmp_path / "p.json").exists)
        first = bmcp.check(network, tmp_path / "p.json").value
        run.send_signal(signal.SIGINT)
        assert b"Interrupted" in run.communicate()[0]
    assert bmcp.check(network, tmp_path / "p.json").value <= first


def test_a_verdict_names_the_flag_that_it_hinges_on(office):
    result = bmcp.solve_fast(office, objective="interference", tolerate=0)
    assert "more than 0 (--tolerate)" in summary.verdict(result)
