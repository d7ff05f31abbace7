"""The arguments of solve_fast, and stopping."""

import json
import logging
import signal
import subprocess
import time

import pytest

import bmcp
from bmcp._problem.generate import geometric
from tests.support import (
    BMCP,
    PHILADELPHIA,
    is_valid,
    optimum,
    random_instance,
    with_default_signals,
)

HARD = geometric(100, "a", 3)
some_methods = pytest.mark.parametrize("method", ["auto", "window"])


@some_methods
@pytest.mark.parametrize("seed", range(25))
def test_max_span_is_answered_either_way(method, seed):
    instance = random_instance(seed, separations=(3, 8))
    best = optimum(instance)
    fits = bmcp.solve_fast(instance, method=method, max_span=best)
    assert fits.status in ("feasible", "optimal")
    assert fits.span == best
    if best:
        too_narrow = bmcp.solve_fast(instance, method=method, max_span=best - 1, certify=True)
        assert (too_narrow.status, too_narrow.lower_bound) == ("infeasible", best)
        assert bmcp.check(instance, too_narrow).verified_lower_bound == best


def test_status_follows_from_the_bounds():
    assert bmcp.solve_fast(HARD, max_span=10**6).status == "feasible"
    assert bmcp.solve_fast(HARD, max_span=500, time_limit=0).status == "unknown"


@pytest.mark.parametrize("method", ["auto", "obe", "window"])
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit_gives_a_coloring_and_no_false_proof(method, seconds):
    instance = geometric(70, "a", 3) if method == "obe" else HARD
    result = bmcp.solve_fast(instance, method=method, time_limit=seconds)
    assert bmcp.verify(instance, result.colors) == result.span > result.lower_bound
    assert result.status == "feasible"


@some_methods
def test_initial_is_verified_and_never_worsened(method, tmp_path):
    best = bmcp.solve_fast(PHILADELPHIA)
    best.save(tmp_path / "plan.csv")
    for initial in (best, best.colors, tmp_path / "plan.csv"):
        assert (
            bmcp.solve_fast(PHILADELPHIA, method=method, initial=initial, time_limit=0).span == 427
        )
    with pytest.raises(bmcp.InputError, match="initial coloring: cell 1"):
        bmcp.solve_fast(PHILADELPHIA, method=method, initial={**best.colors, 1: range(1, 9)})


def test_progress_is_monotone_verified_and_ends_with_the_result():
    seen = []
    instance = geometric(40, "a", 1)
    result = bmcp.solve_fast(instance, on_progress=seen.append)
    assert [r.span for r in seen] == sorted((r.span for r in seen), reverse=True)
    assert [r.lower_bound for r in seen] == sorted(r.lower_bound for r in seen)
    assert all(bmcp.verify(instance, r.colors) == r.span for r in seen)
    assert (seen[-1].span, seen[-1].status) == (result.span, "optimal")
    assert result.history[-1][1:] == (result.span, result.span)


def test_an_exception_in_the_callback_stops_the_run():
    def fail(result):
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        bmcp.solve_fast(HARD, method="window", on_progress=fail)


def test_one_thread_with_a_fixed_seed_is_repeatable():
    instance = geometric(50, "b", 2)
    first, second = (bmcp.solve_fast(instance, threads=1, seed=5, certify=True) for _ in range(2))
    assert first.status == "optimal"
    assert (first.colors, first.certificate) == (second.colors, second.certificate)


def test_the_bottleneck_alone_forces_the_bound():
    instance = bmcp.read(PHILADELPHIA)
    result = bmcp.solve_fast(instance)
    cells = list(result.bottleneck)
    assert result.lower_bound_source == "prices"
    assert max(cells, key=result.bottleneck.get) == 9
    alone = bmcp.Instance.from_matrix(
        [[instance.separation(u, v) for v in cells] for u in cells],
        [instance.demands[v - 1] for v in cells],
    )
    assert bmcp.solve_fast(alone).span == 427


@pytest.mark.parametrize("matrix", [[], [[3]], [[0, 9], [9, 0]]])
def test_nothing_to_color(matrix):
    instance = bmcp.Instance.from_matrix(matrix, [0] * len(matrix))
    result = bmcp.solve_fast(instance, certify=True)
    assert (result.status, result.span) == ("optimal", 0)
    assert is_valid(instance, result.colors)
    assert bmcp.check(instance, result).verified_lower_bound == 0


@pytest.mark.parametrize(
    "arguments",
    [
        {"method": "magic"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"time_limit": "1"},
        {"threads": 0},
        {"seed": 0.5},
        {"max_span": -1},
        {"on_progress": 3},
        {"initial": [1, 2]},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(bmcp.InputError):
        bmcp.solve_fast(PHILADELPHIA, **arguments)


def test_the_library_logs_and_prints_nothing(capfd, caplog):
    with caplog.at_level(logging.INFO, "bmcp"):
        bmcp.solve_fast(PHILADELPHIA)
    assert "lower bound 427" in caplog.text
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("method", "stop", "status"),
    [
        ("auto", signal.SIGINT, 130),
        ("obe", signal.SIGINT, 130),
        ("auto", signal.SIGTERM, 130),
        ("auto", signal.SIGHUP, 130),
        ("auto", signal.SIGKILL, -9),
    ],
)
def test_a_stopped_run_leaves_its_best_plan(tmp_path, method, stop, status):
    instance = geometric(70, "a", 3) if method == "obe" else geometric(300, "a", 3)
    source, plan = tmp_path / "hard.col", tmp_path / "plan.json"
    bmcp.export(instance, source)
    child = subprocess.Popen(
        [*BMCP, "solve", source, "--method", method, "--json", "-o", plan],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=with_default_signals,
    )
    assert "bmcp: read" in child.stderr.readline()
    assert "span" in child.stderr.readline()
    time.sleep(0.5)
    child.send_signal(stop)
    output, errors = child.communicate(timeout=60)
    assert (child.returncode, "Traceback" in errors) == (status, False)
    assert bmcp.check(instance, plan).valid
    if stop != signal.SIGKILL:
        assert json.loads(output) == json.loads(plan.read_text())
        assert json.loads(output)["interrupted"]
