"""What it takes for a result to be exact."""

import json
from decimal import Decimal

import bmcp


def with_bound(result, bound):
    """With no plan in it, only the certificate stands between the claim and acceptance."""
    claims = json.loads(result.to_json(), parse_float=Decimal)
    claims.update(colors=None, span=None, value=None, status="unknown")
    claims["lower_bound"] = claims["certificate"]["bound"] = bound
    return claims


def last_place(network):
    costs = network.instance._costs
    return costs.amount(1) if costs else 1


def assert_exact(network, best, result, seed):
    """The plan is the brute force's best, the certificate proves that, and it proves no more."""
    status = "infeasible" if best is None else "optimal"
    assert (result.status, result.value) == (status, best), seed
    report = bmcp.check(network.instance, result, require_proof=True)
    assert (report.proven, report.value) == (True, best), (seed, report.message)
    if best is not None:
        assert network.is_valid(result.colors, result.objective), seed
        assert network.value(result.colors, result.objective) == best, seed
        assert bmcp.check(network.instance, with_bound(result, best)), seed
        report = bmcp.check(network.instance, with_bound(result, best + last_place(network)))
        assert (report.valid, report.checked) == (False, True), seed


def solve_exactly(network, objective, seed, top=None):
    """Compare the default method with the brute force, and return its result."""
    options = {"threads": 1 + (seed % 10 == 0), "seed": seed, **network.arguments(objective)}
    result = bmcp.solve_fast(network.instance, certify=True, **options)
    assert_exact(network, network.optimum(objective, top=top), result, seed)
    return result
