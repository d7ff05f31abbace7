import csv
import json
import os
import signal

import pytest

import bmcp
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings
from bmcp._batch.records import empty_record, merged
from bmcp._batch.table import scores
from bmcp._problem.generate import geometric
from tests.batch.support import results_in, start
from tests.support import PHILADELPHIA, run_cli, wait_until


def test_results_tables_and_what_a_rerun_skips(tmp_path):
    source, out = tmp_path / "small.col", tmp_path / "out"
    bmcp.export(geometric(14, "b", 2), source)
    command = ["batch", source, "-o", out, "--method", "auto", "--method", "obe", "--certify"]
    first = run_cli(*command)
    assert [path.name for path in results_in(out)] == ["small.auto.json", "small.obe.json"]
    reports = [bmcp.check(source, path) for path in results_in(out)]
    assert all(report.verified_lower_bound == report.span for report in reports)
    assert first.stdout == (out / "summary.md").read_text()
    rows = {row[0]: row[1::3] for row in csv.reader((out / "summary.csv").read_text().splitlines())}
    assert (rows["#OPTIMAL"], rows["average Friedman rank"]) == (["1", "1"], ["1.50", "1.50"])

    assert "0 runs to do, 2 results already done" in run_cli(*command).stderr
    (out / "small.obe.json").write_text("{")
    assert "1 runs to do" in run_cli(*command).stderr
    assert "2 runs to do" in run_cli(*command, "--time-limit", 50).stderr
    bmcp.export(geometric(10, "b", 2), source)
    assert "2 runs to do" in run_cli(*command, "--time-limit", 50).stderr


def crash_after_a_coloring(instance, on_progress, **options):
    on_progress(bmcp.solve_fast(instance, time_limit=0))
    os.abort()


def hoard_memory(instance, **options):
    return bytearray(2 * 10**9)


def lie(instance, **options):
    return bmcp.Result(span=1, lower_bound=1, colors=dict.fromkeys(instance.labels, (1,)))


def test_a_crash_a_memory_out_and_a_wrong_answer_are_rows(tmp_path):
    campaign = Campaign(tmp_path, Settings(memory_limit=10**9))
    instance = bmcp.read(PHILADELPHIA)
    for solver in (crash_after_a_coloring, hoard_memory, lie):
        campaign.add("p", instance, solver.__name__, f"{__name__}:{solver.__name__}")
    campaign.add("p", instance, "auto")
    assert campaign.run(LocalExecutor(2), lambda state: None)
    outcomes = [
        (record["run"]["outcome"], record["span"]) for record in campaign.records().values()
    ]
    assert outcomes == [("crash", 543), ("memory", None), ("crash", None), ("done", 427)]


def test_an_unreadable_file_is_a_row(tmp_path):
    done = run_cli("batch", tmp_path / "missing.col", PHILADELPHIA, "-o", tmp_path)
    assert (done.returncode, "unreadable" in done.stdout, "427" in done.stdout) == (2, True, True)


def test_a_race_keeps_the_best_coloring_and_the_best_bound(tmp_path):
    def record(span, lower):
        fields = {"span": span, "lower_bound": lower, "colors": span, "certificate": lower}
        return {**empty_record("done"), **fields}

    for first, second in ((record(9, 5), record(12, 9)), (record(12, 9), record(9, 5))):
        best = merged(first, second)
        assert (best["status"], best["colors"], best["certificate"]) == ("optimal", 9, 9)

    run_cli("batch", PHILADELPHIA, "-o", tmp_path, "--seeds", 6, "--jobs", 2, "--certify")
    (path,) = results_in(tmp_path)
    assert bmcp.check(PHILADELPHIA, path).verified_lower_bound == 427
    assert len(json.loads(path.read_text())["run"]["seeds_done"]) < 6


def test_friedman_ranks_share_ties_and_put_failures_last():
    spans = {
        ("x", "a"): 5,
        ("x", "b"): 5,
        ("x", "c"): None,
        ("y", "a"): 3,
        ("y", "b"): 9,
        ("y", "c"): 4,
    }
    found = scores({key: {"span": span, "status": "feasible"} for key, span in spans.items()})
    assert [(score.best, score.rank) for score in found.values()] == [
        (2, 1.25),
        (1, 2.25),
        (0, 2.5),
    ]


def test_a_killed_batch_resumes(slow_files, tmp_path):
    out = tmp_path / "out"
    arguments = [*slow_files, "-o", out, "--method", "window", "--time-limit", 1, "--jobs", 1]
    with start(*arguments) as batch:
        wait_until(lambda: results_in(out))
        batch.kill()
    done = {path: path.stat().st_mtime_ns for path in results_in(out)}
    assert f"{4 - len(done)} runs to do" in run_cli("batch", *arguments).stderr
    assert all(bmcp.check(*pair).valid for pair in zip(slow_files, results_in(out), strict=True))
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in done.items())


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_stores_the_run_under_way_and_tidies_up(slow_files, tmp_path, ending):
    out, scratch = tmp_path / "out", tmp_path / "scratch"
    scratch.mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(scratch))
        batch = start(*slow_files, "-o", out, "--method", "window", "--jobs", 1)
    wait_until(lambda: list(scratch.glob("*/result.json")))
    batch.send_signal(ending)
    assert "interrupted" in batch.communicate(timeout=60)[0]
    assert batch.returncode == 130
    (path,) = results_in(out)
    assert bmcp.check(slow_files[0], path).valid
    assert json.loads(path.read_text())["run"]["seeds_done"] == []
    assert "interrupted" in (out / "summary.md").read_text()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("keeps_certificate", [True, False])
def test_a_forged_result_is_run_again(tmp_path, keeps_certificate):
    command = ["batch", PHILADELPHIA, "-o", tmp_path, "--certify"]
    run_cli(*command)
    (path,) = results_in(tmp_path)
    forged = json.loads(path.read_text())
    forged["colors"] = {cell: [c + 100 for c in own] for cell, own in forged["colors"].items()}
    forged["span"] = forged["lower_bound"] = forged["certificate"]["bound"] = 527
    if not keeps_certificate:
        del forged["certificate"]
    path.write_text(json.dumps(forged))
    done = run_cli(*command)
    assert "1 runs to do" in done.stderr
    assert ("427" in done.stdout, "527" in done.stdout) == (True, False)


def test_the_table_and_the_resume_follow_the_objective(tmp_path):
    source, plan, out = tmp_path / "three.col", tmp_path / "today.csv", tmp_path / "out"
    bmcp.export(bmcp.Instance.from_matrix([[1] * 3] * 3), source)
    plan.write_text("cell,channel\n1,7\n2,7\n3,7\n")

    def outcome(*flags):
        done = run_cli("batch", source, "-o", out, "--certify", *flags)
        record = json.loads((out / "three.auto.json").read_text())
        assert record.get("objective", "span") in done.stdout.splitlines()[0]
        return record["status"], record.get("value"), "1 runs to do" in done.stderr

    changes = ["--objective", "changes", "--current", plan]
    assert outcome(*changes) == ("optimal", 2, True)
    assert outcome(*changes) == ("optimal", 2, False)
    plan.write_text("cell,channel\n1,7\n2,7\n3,8\n")
    assert outcome(*changes) == ("optimal", 1, True)
    assert outcome("--objective", "unserved", "--max-span", 1) == ("optimal", 2, True)
    assert outcome("--allowed", "1-2") == ("infeasible", None, True)
    assert outcome("--allowed", "1-2") == ("infeasible", None, False)


def test_repeats_keep_each_seed_and_sum_them_up(tmp_path):
    source, out = tmp_path / "small.col", tmp_path / "out"
    bmcp.export(geometric(10, "b", 2), source)
    done = run_cli("batch", source, "-o", out, "--repeats", 3, "--seed", 4)
    records = [json.loads(path.read_text()) for path in results_in(out)]
    assert [record["run"]["seeds_done"] for record in records] == [[4], [5], [6]]
    rows = list(csv.reader((out / "summary.csv").read_text().splitlines()))
    assert [row[0] for row in rows[1:4]] == ["small.seed4", "small.seed5", "small.seed6"]
    *_, proven, median, worst, middle, longest, _ = done.stdout.splitlines()[2].split("|")
    assert (proven.strip(), int(median), int(worst)) == ("3 of 3", *[records[0]["span"]] * 2)
    assert [middle.strip(), longest.strip()] == sorted((row[3] for row in rows[1:4]), key=float)[1:]
    assert "1 runs to do" in run_cli("batch", source, "-o", out, "--repeats", 4, "--seed", 4).stderr
