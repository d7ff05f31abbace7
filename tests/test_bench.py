import json

import pytest

import bmcp
from bench import baselines, variants
from bench.recheck import RESULTS
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings

from .support import benchmark_path, needs_shared, optimum, random_instance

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
def test_stored_price_certificates_hold():
    """Those of searches take longer; `python -m bench.recheck` checks them all."""
    stored = {path: json.loads(path.read_text()) for path in RESULTS.glob("*.json")}
    assert len(stored) == 53
    for path, claims in stored.items():
        instance = benchmark_path(path.stem.removesuffix(".auto"))
        if claims["certificate"]["kind"] not in ("clique", "prices"):
            del claims["certificate"]
        assert bmcp.check(instance, claims).valid, path.name
