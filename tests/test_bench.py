import json

import pytest

import bmcp
from bench import baselines, variants
from bench.recheck import RESULTS
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings, value_of
from tests.networks import OBJECTIVES, random_network
from tests.support import benchmark_path, needs_shared, optimum, random_instance

# Greedy misses the optimum of each. Some co-site separations are below those of their edges.
INSTANCES = [random_instance(seed, (5,), max_size=4, max_colors=7) for seed in (0, 5)]


@pytest.mark.parametrize(
    ("method", "solver"), [*baselines.SOLVERS.items(), ("no-growth", variants.SOLVERS["no-growth"])]
)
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
        report = bmcp.check(benchmark_path(path.stem), path)
        assert report.verified_lower_bound == json.loads(path.read_text())["lower_bound"], path.name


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
