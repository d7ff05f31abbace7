"""WCNF for the objectives that the paper's encodings cannot state, in the formula of our own
proofs."""

import numpy as np

from ... import _core
from ..._base.atomic import FilePath
from ..._base.errors import InputError
from ..._export.cnf import SoftClause, write_clauses, write_map
from ..._export.cost_terms import ABSENT, cost_terms
from ..._problem.instance import Instance
from ..._problem.rules import Rules
from ..._sat.ruled import Receiver
from ..bounds.network_sat import FALSE
from ..objectives import BY_NAME, Interference
from ..state.band import Band
from ..state.channel_list import MAX_WIDTH, Horizon, list_channels
from ..state.evidence import NO_BOUND
from ..state.incumbent import Incumbent
from ..state.request import Means, Request


def write_objective_wcnf(instance: Instance, path: FilePath, request: Request, span: int) -> None:
    """The cost of a model is its value, on the channels up to `span`."""
    name = request.objective.name
    graph, rules = instance._graph, instance._rules or Rules.none(len(instance))
    listed = list_channels(rules, span, MAX_WIDTH, np.zeros(0, dtype=np.int64))
    if len(listed.channels) > MAX_WIDTH or not listed.is_complete_to(span):
        raise InputError(f"the band has more than the limit of {MAX_WIDTH:,} channels for {name}")
    band, means = Band(graph, rules, listed, request.current), Means.unlimited()
    horizon = Horizon.of(graph, rules, request.current)
    board = BY_NAME[name](band, horizon, request, Incumbent(NO_BOUND, None), means)
    board.offer_first_bound()
    none_loose = np.zeros(len(board.needy), dtype=np.bool_)
    formula = _core.NetworkFormula(
        band.network,
        board.needy,
        none_loose,
        band.width,
        board.counted,
        band.channel_classes(),
        means.stop,
    )
    units = _limits_on_kept_channels(board, formula) if isinstance(board, Interference) else []
    literals = [literal for chain in formula.soft_chains() for literal in chain]
    never = formula.num_variables + 1  # a false variable, which carries the constant cost
    constant = board.base_value + literals.count(FALSE)
    soft = [(1, [literal]) for literal in literals if literal != FALSE]
    if isinstance(board, Interference):
        soft, constant = _soft_costs(board, formula)
    soft += [(constant, [never])] * (constant > 0)
    contradiction = [never, 0] if len(band.contradicted) else []
    clauses = np.append(formula.take_clauses(), [*units, -never, 0, *contradiction])
    batches = np.split(clauses, np.flatnonzero(clauses == 0)[100_000::100_000] + 1)

    def emit(receive: Receiver) -> None:
        for batch in batches:
            receive(batch)

    write_clauses(
        path,
        f"{name} up to channel {span}",
        never,
        int((clauses == 0).sum()),
        emit,
        soft,
    )
    cells = [
        {
            "vertex": str(instance.labels[v]),
            "first_variable": first,
            "channels": band.channels[positions].tolist(),
        }
        for v, (first, positions) in zip(board.needy, formula.legend(), strict=True)
    ]
    fixed = [[str(instance.labels[v]), channel] for v, channel in rules.fixed.tolist()]
    write_map(
        path,
        {
            "format": 2,
            "objective": name,
            "span": span,
            "meaning": "uses",
            "blocks": cells,
            "fixed": fixed,
            **({"scale": 10**request.costs.places} if request.costs else {}),
        },
    )


def _limits_on_kept_channels(board: Interference, formula: _core.NetworkFormula) -> list[int]:
    """The formula lets a cell have more channels than its demand, and each current one among them
    would save a move. Return the unit clauses that forbid that."""
    clauses = []
    for v, (first, positions) in zip(board.needy, formula.legend(), strict=True):
        kept = first + np.flatnonzero(board.band.is_current[v, positions])
        if (surplus := len(kept) - int(board.graph.demands[v])) > 0:
            clauses += [formula.at_least((-kept).tolist(), surplus), 0]
    return clauses


def _soft_costs(board: Interference, formula: _core.NetworkFormula) -> tuple[list[SoftClause], int]:
    """Return the soft clauses and the constant cost. A fixed channel has no variable, so `always`
    stands in for it until the terms are known."""
    band, always = board.band, formula.num_variables + 1
    variables = np.full(band.usable.shape, ABSENT)
    for v, (first, positions) in zip(board.needy, formula.legend(), strict=True):
        variables[v, positions] = first + np.arange(len(positions))
    fixed = band.rules.fixed[band.positions_of(band.rules.fixed[:, 1]) >= 0]
    variables[fixed[:, 0], band.positions_of(fixed[:, 1])] = always
    terms = cost_terms(board.costs, board.request.current, band.channels, variables)
    clauses = [
        (cost, [-own for own in ends if own != always])
        for *ends, cost in (*terms.pairs.tolist(), *terms.used.tolist())
        if ABSENT not in ends
    ]
    clauses += [
        (cost, [own] * (own != ABSENT)) for own, cost in terms.kept.tolist() if own != always
    ]
    constant = sum(cost for cost, literals in clauses if not literals)
    return [clause for clause in clauses if clause[1]], constant
