import json
import re
import sys
from functools import partial
from pathlib import Path

import pytest

import bmcp
from bench import baselines, interference, overheads, report, tables, trades
from bench.costed import radio_links
from bench.networks import Case
from bench.recheck import RESULTS
from bench.suites import SUITES, TABLES, Suite
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings
from bmcp._batch.records import value_of
from tests.networks import OBJECTIVES, random_network
from tests.support import benchmark_path, needs_shared, optimum, random_instance

# Greedy misses the optimum of each. Some co-site separations are below those of their edges.
INSTANCES = [random_instance(seed, (5,), max_size=4, max_colors=7) for seed in (0, 5)]


@pytest.mark.parametrize(("method", "solver"), baselines.SOLVERS.items())
def test_baselines_agree_with_brute_force(tmp_path, method, solver):
    campaign = Campaign(tmp_path, Settings(time_limit=120))
    for number, instance in enumerate(INSTANCES):
        assert bmcp.solve_fast(instance, time_limit=0).span > optimum(instance)
        campaign.add(str(number), instance, method, solver)
    campaign.run(LocalExecutor(2), lambda state: None)
    found = [(r["run"]["message"], r["status"], r["span"]) for r in campaign.records().values()]
    assert found == [("", "optimal", optimum(instance)) for instance in INSTANCES]


@needs_shared
def test_every_stored_certificate_holds():
    paths = sorted(RESULTS.glob("*.json"))
    assert len(paths) == 53
    for path in paths:
        proven = bmcp.check(benchmark_path(path.stem), path).verified_lower_bound
        assert proven == json.loads(path.read_text())["lower_bound"], path.name


@pytest.mark.parametrize(
    ("method", "objective"), [("pysat", "span"), *(("cp-windows", o) for o in OBJECTIVES)]
)
def test_network_baselines_agree_with_brute_force(tmp_path, method, objective):
    campaign, expected = Campaign(tmp_path, Settings(time_limit=120)), []
    for network in map(random_network, range(60)):
        best, arguments = network.optimum(objective), network.arguments(objective)
        if (
            len(expected) < 3
            and bmcp.solve_fast(network.instance, time_limit=0, **arguments).value != best
        ):
            campaign.add(
                str(len(expected)),
                network.instance,
                method,
                baselines.NETWORK_SOLVERS[method],
                arguments,
            )
            expected.append(("", "optimal", best))
    campaign.run(LocalExecutor(2), lambda state: None)
    assert (
        [(r["run"]["message"], r["status"], value_of(r)) for r in campaign.records().values()]
        == expected
        != []
    )


@pytest.mark.parametrize("method", ["toulbar2", "cp-sat"])
def test_the_baselines_for_interference_prove_the_same_optimum(method):
    case = interference.Case("generated", "links", partial(radio_links, 4, 1))
    own, other = (interference.measure(interference.Run(case, m, 60)) for m in ("bmcp", method))
    assert own["value"] == own["lower_bound"] == other["value"] == other["lower_bound"] > 0


def test_every_table_stands_in_its_page_with_its_command_and_limits() -> None:
    places = {
        name: (page.stem, text)
        for page in tables.PAGES.glob("*.md")
        for name, text in re.findall(r"<!-- table (\S+) -->(.*?)<!--", page.read_text(), re.DOTALL)
    }
    assert set(places) == {*TABLES, *overheads.TABLES, *interference.TABLES, *trades.TABLES}
    assert {suite for table in TABLES.values() for suite in table.suites} == set(SUITES)
    for name, table in TABLES.items():
        page, text = places[name]
        runs = re.findall(r", on (.*), at commit (\S+)\.", text)
        conditions = [
            report.conditions_of(SUITES[suite], *run)
            for suite, run in zip(table.suites, runs, strict=True)
        ]
        assert page == table.page
        assert tables.caption(f"python -m bench.report DATA --only {name}", conditions) in text


def test_the_report_rewrites_one_table_and_keeps_the_rest(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    cases = {"first": Case(INSTANCES[0]), "second": Case(INSTANCES[1])}
    sample = Suite(lambda data: {"first": cases["first"]}, 60, 1, ["obe"])
    monkeypatch.setitem(SUITES, "gsm", Suite(lambda data: cases, 120, 1))
    monkeypatch.setitem(SUITES, "gsm-baselines", sample)
    monkeypatch.setattr(report, "_BENCH", tmp_path)
    monkeypatch.setattr(report, "measured_commit", lambda: "abc1234")
    before = (tables.PAGES / "gsm.md").read_text()
    (page := tmp_path / "gsm.md").write_text(before)
    monkeypatch.setattr(tables, "PAGES", tmp_path)
    monkeypatch.setattr(sys, "argv", ["report", str(tmp_path), "--only", "gsm"])
    report.main()

    head, written, *rest = page.read_text().split("<!--")
    old_head, _, *old_rest = before.split("<!--")
    assert (head, rest) == (old_head, old_rest)
    assert written.count("at commit abc1234.") == 2
    assert "The columns had different limits" in written
    assert re.search(rf"\| second +\| +\*\*{optimum(INSTANCES[1])}\*\* \S+ s \| +\|", written)
    assert re.search(r"\| proven +\| +2 of 2 \| +1 of 1 \|", written)
