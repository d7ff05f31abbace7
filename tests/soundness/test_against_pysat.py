"""Networks of 6 to 25 cells, which are beyond brute force, against a plain MaxSAT model."""

import random
from itertools import combinations, product

import pytest
from pysat.card import CardEnc
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, IDPool

import bmcp
from tests.networks import OBJECTIVES, Network


def sparse_network(seed):
    """Every list ends within a short band, so that the oracle needs no horizon."""
    rng = random.Random(seed)
    size, band = rng.randint(6, 25), list(range(1, rng.randint(7, 12)))
    matrix = [[0] * size for _ in range(size)]
    for u, v in combinations(range(size), 2):
        if rng.random() < 3.5 / size:
            matrix[u][v] = matrix[v][u] = rng.choice([1, 1, 2, 3])
    network = Network(matrix, [rng.choice([1, 1, 1, 2]) for _ in matrix], top=band[-1])
    for v, demand in enumerate(network.demands):
        matrix[v][v] = rng.randint(1, 3)
        network.allowed[v] = [c for c in band if rng.random() < 0.9]
        network.blocked[v] = rng.sample(band, rng.randint(0, 1))
        network.current[v] = rng.sample(band, demand)
    network.fixed = {v: network.allowed[v][-1:] for v in rng.sample(range(size), rng.randint(0, 1))}
    singles = [v for v, demand in enumerate(network.demands) if demand == 1]
    for _ in range(rng.randint(0, 2) if len(singles) > 1 else 0):
        network.duplex.append((*rng.sample(singles, 2), rng.randint(3, 4)))
    for _ in range(size):
        u, v = rng.sample(range(size), 2)
        network.conflicts.append((u, rng.choice(band), v, rng.choice(band)))
    return network


def hard_clauses(network, x, pool, is_partial):
    cells, band = range(len(network.demands)), range(1, network.top + 1)
    for v in cells:
        usable = set(network.allowed[v]) - set(network.blocked[v])
        yield from ([-x(v, c)] for c in band if c not in usable)
        yield from ([x(v, c)] for c in network.fixed.get(v, ()))
        count = CardEnc.atmost if is_partial else CardEnc.equals
        yield from count([x(v, c) for c in band], network.demands[v], vpool=pool).clauses
    for (u, a), (v, b) in combinations(product(cells, band), 2):
        if abs(a - b) < network.matrix[u][v]:
            yield [-x(u, a), -x(v, b)]
    yield from ([-x(u, a), -x(v, b)] for u, a, v, b in network.conflicts)
    for first, second, distance in network.duplex:
        for (u, v), a in product([(first, second), (second, first)], band):
            yield [-x(u, a), *(x(v, b) for b in band if abs(a - b) == distance)]


def oracle(network, objective):
    """Return the optimum, or None if there is no plan."""
    pool, formula = IDPool(), WCNF()
    cells, band = range(len(network.demands)), range(1, network.top + 1)

    def x(v, channel):
        return pool.id((v, channel))

    formula.extend(hard_clauses(network, x, pool, objective == "unserved"))
    if objective == "changes":
        soft = [x(v, c) for v in cells for c in network.current[v]]
    elif objective == "unserved":
        soft = [pool.id(("served", v, k)) for v in cells for k in range(network.demands[v])]
        for v in cells:  # more than k channels: leaving out any k of them leaves one
            for k in range(network.demands[v]):
                for left_out in combinations(band, k):
                    others = [x(v, c) for c in band if c not in left_out]
                    formula.append([-pool.id(("served", v, k)), *others])
    else:
        soft = [-pool.id(("counts", c)) for c in band]
        formula.extend([-x(v, c), pool.id(("counts", c))] for v in cells for c in band)
        if objective == "span":
            formula.extend([-pool.id(("counts", c + 1)), pool.id(("counts", c))] for c in band[:-1])
    for literal in soft:
        formula.append([literal], weight=1)
    with RC2(formula) as solver:
        return None if solver.compute() is None else solver.cost


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_equals_the_oracle(objective):
    optima = []
    for seed in range(40):
        network = sparse_network(seed)
        arguments = {"threads": 1, "seed": seed, **network.arguments(objective)}
        result = bmcp.solve_fast(network.instance, certify=True, **arguments)
        optima.append(best := oracle(network, objective))
        assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
        assert bmcp.check(network.instance, result, require_proof=True), seed
    assert None in optima
    assert len(set(optima)) >= 4
