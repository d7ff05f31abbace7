"""The scheduler by itself, with engines that only note when they run."""

import itertools
import math
import threading
from collections import Counter

import pytest

from bmcp import _core
from bmcp._solver.methods.scheduler import OwnGains, Scheduler, Task
from bmcp._solver.params import Fading, Favour, SchedulerParams
from bmcp._solver.state.evidence import NO_BOUND, Evidence
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.work import IDLE, Forgone


class Bench:
    """A board that is open for a given number of slices."""

    def __init__(self, slices=600):
        self.bounds, self.log, self._slices = (0, 100), [], slices

    def engine(self, name, costs=None):
        for cost in itertools.repeat(1.0) if costs is None else costs:
            self.log.append(name)
            yield cost

    def task(self, name, share=1, costs=None, **options):
        return Task(name, self.engine(name, costs), share, **options)

    def run(self, tasks, threads=1):
        def current():
            return self if len(self.log) < self._slices else None

        Scheduler(current, lambda _: tasks, _core.Stop(math.inf), SchedulerParams()).run(threads)
        return Counter(self.log)


def test_work_follows_the_shares_whatever_a_slice_costs():
    bench = Bench()
    slow = bench.task("slow", 1, itertools.repeat(2.0))
    assert bench.run([bench.task("a", 1), bench.task("b", 4.5), slow]) == pytest.approx(
        {"a": 100, "b": 450, "slow": 50}, abs=1
    )


def test_waiting_earns_no_credit():
    bench = Bench(50)
    first = bench.task("first", costs=[1.0] * 20)
    bench.run([first, bench.task("later", waits_for=first), bench.task("other")])
    assert "later" not in bench.log[:40]
    assert Counter(bench.log[40:]) == {"later": 5, "other": 5}


def test_an_idle_engine_sleeps_until_the_bounds_move_and_earns_no_credit():
    bench = Bench(61)

    def mover():
        yield from bench.engine("mover", [1.0] * 40)
        bench.bounds = (0, 99)
        yield from bench.engine("mover")

    sleeper = bench.task("sleeper", costs=itertools.chain([IDLE], itertools.repeat(1.0)))
    assert bench.run([sleeper, Task("mover", mover(), 1)])["sleeper"] == pytest.approx(11, abs=1)
    assert "sleeper" not in bench.log[1:41]


def test_raising_the_bound_earns_favour_for_a_while():
    bench = Bench(200)

    def raiser():
        yield from bench.engine("raiser", [1.0] * 9)
        bench.bounds = (1, 100)
        yield from bench.engine("raiser")

    bench.run([Task("raiser", raiser(), 1, favour=Favour(factor=5, lasts=3)), bench.task("other")])
    assert Counter(bench.log[20:44]) == pytest.approx({"raiser": 20, "other": 4}, abs=1)
    assert Counter(bench.log[100:]) == {"raiser": 50, "other": 50}


def test_work_moves_to_the_engine_that_gains_and_the_other_keeps_its_floor():
    bench, incumbent = Bench(1000), Incumbent(NO_BOUND, None)

    def gaining():
        for bound, cost in enumerate(bench.engine("gaining"), 1):
            incumbent.offer_bound(Evidence("rules", bound))
            yield cost

    def fading_task(engine):
        gains = OwnGains(incumbent)
        return Task("", gains.watch(engine), 1, fading=Fading(2, 0.25), count_gains=gains.count)

    counts = bench.run([fading_task(gaining()), fading_task(bench.engine("stalled"))])
    assert counts == pytest.approx({"gaining": 800, "stalled": 200}, abs=5)


def test_a_gain_on_another_thread_is_not_an_engines_own():
    incumbent = Incumbent(NO_BOUND, None)

    def bystander():
        other = threading.Thread(target=incumbent.offer_bound, args=[Evidence("rules", 1)])
        other.start()
        other.join()
        yield 1.0

    gains = OwnGains(incumbent)
    assert list(gains.watch(bystander())) == [1.0]
    assert (incumbent.lower_bound, gains.count()) == (1, 0)


def test_an_engine_can_end_the_schedule():
    bench = Bench()
    last = bench.task("last", costs=[1.0] * 3, ends_schedule=True)
    assert bench.run([last, bench.task("other")]) == {"last": 3, "other": 3}


def test_engines_that_never_prove_anything_run_out_of_patience():
    bench = Bench()
    tasks = [bench.task("prover", costs=[1.0] * 30), bench.task("finder", never_ends=True)]
    assert bench.run(tasks)["finder"] == pytest.approx(30 + SchedulerParams().patience, abs=1)


@pytest.mark.expects_engine_failure
def test_a_failure_releases_those_that_wait():
    bench = Bench(5)
    broken = Task("broken", (1 / zero for zero in [0]), 1)
    with pytest.warns(RuntimeWarning, match="the engine broken"):
        assert bench.run([broken, bench.task("later", waits_for=broken)]) == {"later": 5}


def test_threads_run_different_engines_at_the_same_time():
    bench, meeting = Bench(), threading.Barrier(2, timeout=60)

    def meet(name):
        for _ in range(20):
            meeting.wait()
            yield from bench.engine(name, [1.0])

    assert bench.run([Task(name, meet(name), 1) for name in "ab"], threads=2) == {"a": 20, "b": 20}


def test_a_nested_schedule_is_not_charged_for_work_that_an_engine_forgoes():
    bench = Bench()
    tasks = [bench.task("late", costs=[Forgone(5), 1.0]), bench.task("early", costs=[2.0])]
    schedule = Scheduler(lambda: bench, lambda _: tasks, _core.Stop(math.inf), SchedulerParams())
    assert sum(schedule.slices()) == 3
    assert bench.log == ["late", "early", "late"]
