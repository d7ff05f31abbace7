"""However a run ends, it keeps its plan and claims only what is proven."""

import json
import os
import subprocess

import pytest

import bmcp
from bmcp._problem.generate import geometric
from tests.support import BMCP, CASES, PHILADELPHIA, ROOT, run_cli, run_python

SAT_PROVEN = ROOT / "examples" / "geometric14.col"


@pytest.mark.parametrize("method", ["obe", "auto"])
def test_under_certify_progress_claims_only_what_is_proven(method):
    seen = []
    result = bmcp.solve_fast(SAT_PROVEN, method=method, certify=True, on_progress=seen.append)
    assert seen[-1].status == result.status == "optimal"
    for step in seen:
        assert bmcp.check(SAT_PROVEN, step).verified_lower_bound == step.lower_bound


def test_under_certify_the_saved_file_is_not_optimal_before_its_proof(tmp_path):
    """The process is killed between the refutation and the writing of its proof."""
    script = """
        import os, sys, time
        from bmcp._cli import main
        from bmcp._solver.certify import sat_proof

        def die(*arguments):
            while not os.path.exists(sys.argv[2]):
                time.sleep(0.01)
            time.sleep(0.3)
            os._exit(9)

        sat_proof.with_proof = die
        main(["solve", sys.argv[1], "--method", "obe", "--certify", "-o", sys.argv[2]])
    """
    assert run_python(script, SAT_PROVEN, saved := tmp_path / "plan.json").returncode == 9
    assert json.loads(saved.read_text())["status"] == "feasible"
    assert bmcp.check(SAT_PROVEN, saved, require_proof=True).proven


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_standard_output_is_no_false_claim(tmp_path, unbuffered):
    plan, environment = tmp_path / "plan.json", {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    for arguments in (["solve", PHILADELPHIA, "-o", plan], ["check", PHILADELPHIA, plan]):
        with open("/dev/full", "w") as full:
            done = subprocess.run(
                [*BMCP, *arguments], stdout=full, stderr=subprocess.PIPE, text=True, env=environment
            )
        assert (done.returncode, "cannot write the output" in done.stderr) == (2, True)
    assert bmcp.check(PHILADELPHIA, plan).span == 427


def test_a_crash_in_the_checker_is_no_false_claim(tmp_path):
    bmcp.solve_fast(PHILADELPHIA).save(plan := tmp_path / "plan.json")
    script = """
        import sys
        from bmcp._check import checker
        from bmcp._cli import run

        checker.check = lambda *arguments, **options: 1 / 0
        run()
    """
    done = run_python(script, "check", PHILADELPHIA, plan)
    assert (done.returncode, "ZeroDivisionError" in done.stderr) == (70, True)
    assert "Traceback" not in done.stderr


def test_a_huge_separation_gives_a_plan(tmp_path):
    source, plan = CASES / "huge_separation.csv", tmp_path / "plan.json"
    assert run_cli("solve", source, "--threads", 1, "--time-limit", 3, "-o", plan).returncode == 0
    assert bmcp.check(source, plan).span


@pytest.mark.parametrize("threads", [1, 2])
def test_the_other_engines_outlive_one_that_fails(threads):
    script = """
        from bmcp._cli import run
        from bmcp._solver.methods import crew

        def broken(*arguments):
            yield 1 / 0

        crew.squeeze = broken
        run()
    """
    done = run_python(script, "solve", PHILADELPHIA, "--json", "--threads", threads)
    assert "warning: internal error in the engine squeeze" in done.stderr
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")


@pytest.mark.parametrize("delay", [0, 0.02, 0.1, 0.2, 0.4, 0.8])
def test_exiting_under_a_daemon_thread_does_not_abort(delay):
    script = """
        import sys, threading, time
        from bmcp import solve_fast
        from bmcp._problem.generate import geometric

        instance = geometric(120, "b", 1120)
        threading.Thread(target=solve_fast, args=[instance], daemon=True).start()
        time.sleep(float(sys.argv[1]))
    """
    done = run_python(script, delay)
    assert done.returncode == 0, done.stderr


def test_a_run_whose_formula_can_never_fit_ends_and_says_why(tmp_path):
    script = """
        from bmcp._cli import run
        from bmcp._sat import loading
        from bmcp._solver.params import ACTIVE_PARAMS, Params

        loading.memory_limit = lambda: 1000
        ACTIVE_PARAMS.set(Params(engines=frozenset({"sat"})))
        run()
    """
    bmcp.export(geometric(30, "a", 1), source := tmp_path / "dense.col")
    done = run_python(script, "solve", source, "-o", plan := tmp_path / "plan.json")
    assert (done.returncode, "would not fit in memory" in " ".join(done.stdout.split())) == (
        0,
        True,
    )
    assert bmcp.check(source, plan).span


def test_a_backend_that_is_not_installed_does_not_stop_the_plot(tmp_path):
    for backend in ("nonsense", "module://matplotlib_inline.backend_inline"):
        picture = tmp_path / f"{len(backend)}.png"
        run_cli("solve", SAT_PROVEN, "--plot", picture, env={**os.environ, "MPLBACKEND": backend})
        assert picture.read_bytes().startswith(b"\x89PNG")


def test_each_seed_sends_the_sat_solver_its_own_way():
    instance = geometric(20, "b", 1)
    results = [bmcp.solve_fast(instance, method="obe", seed=seed) for seed in range(5)]
    assert len({result.span for result in results}) == 1
    assert len({tuple(result.colors.values()) for result in results}) >= 4


def test_the_bound_climbs_where_the_best_span_is_out_of_reach():
    class Reached(Exception):
        pass

    def watch(result):
        if result.lower_bound >= 5:
            raise Reached

    with pytest.raises(Reached):
        bmcp.solve_fast(CASES / "mycielski.col", threads=1, time_limit=120, on_progress=watch)
