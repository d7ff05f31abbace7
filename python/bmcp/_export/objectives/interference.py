"""The rows that make z the total cost. A variable w_N is 1 if both channels of a pair are used."""

import numpy as np

from ..._problem.costs import Costs
from ..cost_terms import cost_terms
from ..integer_program import IntegerProgram


def add_rows(program: IntegerProgram) -> None:
    costs = program.request.costs or Costs.none(len(program.graph))
    terms = cost_terms(costs, program.request.current, program.channels, program.x)
    both = program.add_pair_variables(len(terms.pairs))
    program.add_rows(np.column_stack((terms.pairs[:, :2], both)), [1, 1, -1], -np.inf, 1)
    paid = np.zeros(len(program.placements) + 1)  # the last takes what has no column
    np.add.at(paid, terms.used[:, 0], terms.used[:, 1])
    np.add.at(paid, terms.kept[:, 0], -terms.kept[:, 1])
    columns = np.concatenate((program.placements, both, [program.z]))
    unit = 10.0**-costs.places
    factors = np.concatenate((-unit * paid[:-1], -unit * terms.pairs[:, 2], [1]))
    all_moves = unit * float(terms.kept[:, 1].sum())
    program.add_rows(columns[factors != 0][None, :], factors[factors != 0], all_moves, all_moves)
