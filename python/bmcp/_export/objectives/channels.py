"""The rows that make z the number of distinct channels."""

import numpy as np

from ..integer_program import IntegerProgram


def add_rows(program: IntegerProgram) -> None:
    counted = np.append(program.add_channel_variables(), program.z)
    program.add_rows(counted[None, :], np.where(counted == program.z, -1, 1), 0, 0)
