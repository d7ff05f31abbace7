"""The rows that make z the total cost. A variable w_N is 1 if both channels of a pair are used.

Solvers for integer programs count in floating point, with absolute tolerances. So costs that are
far from 1 are scaled by a power of ten, and those that are far from each other are refused.
"""

from decimal import Decimal

import numpy as np

from ..._base.errors import InputError
from ..._base.notices import warn
from ..._problem.costs import Costs, plain_digits
from ..._problem.graph import Ints
from ..cost_terms import cost_terms
from ..integer_program import IntegerProgram

_FINEST_STEP = Decimal("0.0001")  # CBC does not look for a plan that is less than 1e-5 better
_WIDEST_RANGE = 10**7  # GLPK drops a branch that is within a share of 1e-7 of its best plan


def add_rows(program: IntegerProgram) -> None:
    costs = program.request.costs or Costs.none(len(program.graph))
    terms = cost_terms(costs, program.request.current, program.channels, program.x)
    both = program.add_pair_variables(len(terms.pairs))
    program.add_rows(np.column_stack((terms.pairs[:, :2], both)), [1, 1, -1], -np.inf, 1)
    paid = np.zeros(len(program.placements) + 1, dtype=np.int64)  # the last has no column
    np.add.at(paid, terms.used[:, 0], terms.used[:, 1])
    np.add.at(paid, terms.kept[:, 0], -terms.kept[:, 1])
    amounts = np.concatenate((terms.pairs[:, 2], terms.used[:, 1], terms.kept[:, 1]))
    program.scale = _scale_for(amounts, costs)
    unit = float(program.scale.scaleb(-costs.places))
    columns = np.concatenate((program.placements, both, [program.z]))
    factors = np.concatenate((-unit * paid[:-1], -unit * terms.pairs[:, 2], [1]))
    all_moves = unit * float(terms.kept[:, 1].sum())
    program.add_rows(columns[factors != 0][None, :], factors[factors != 0], all_moves, all_moves)


def _scale_for(amounts: Ints, costs: Costs) -> Decimal:
    """The *step* is the least difference between two plans that a solver has to see."""
    if not len(amounts):
        return Decimal(1)
    step, least, most = (
        Decimal(costs.amount(int(own)))
        for own in (np.gcd.reduce(amounts), amounts.min(), amounts.max())
    )
    if most > _WIDEST_RANGE * least:
        raise InputError(
            f"the costs range from {plain_digits(least)} to {plain_digits(most)}, which is too "
            "wide for the floating point of an integer program; export .wcnf, which is exact"
        )
    if most > _WIDEST_RANGE * step:
        step = least / 100
        warn(
            "the costs have more digits than an integer program can weigh, so a solver may miss a "
            "plan that is better in the last of them; .wcnf is exact"
        )
    if step >= _FINEST_STEP and most <= _WIDEST_RANGE:
        return Decimal(1)
    scale = Decimal(1).scaleb(-step.adjusted())
    warn(f"the costs are multiplied by the scale {scale:f}; divide the optimum by that")
    return scale
