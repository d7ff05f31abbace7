"""The row that makes z the number of current channels that are given up."""

import numpy as np

from ..integer_program import IntegerProgram


def add_rows(program: IntegerProgram) -> None:
    current = program.request.current
    kept = program.columns(current[:, 0], current[:, 1])
    program.add_rows(np.append(kept, program.z)[None, :], 1, len(current), len(current))
