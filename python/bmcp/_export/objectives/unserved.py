"""The row that makes z the demand that is not served."""

import numpy as np

from ..integer_program import IntegerProgram


def add_rows(program: IntegerProgram) -> None:
    total = program.graph.demands.sum()
    program.add_rows(np.append(program.placements, program.z)[None, :], 1, total, total)
