"""The rows that make z the highest channel used."""

import numpy as np

from ..integer_program import IntegerProgram

# Solvers take 0.99999 for 1. Times a higher channel than this, that would change the span.
_HIGHEST_COEFFICIENT = 10_000


def add_rows(program: IntegerProgram) -> None:
    channels, x = program.channels, program.placements
    if channels.max(initial=0) <= _HIGHEST_COEFFICIENT or not program.graph.demands.any():
        factors = np.column_stack((channels[program.position_of], np.full(len(x), -1)))
        program.add_rows(np.column_stack((x, np.full(len(x), program.z))), factors, -np.inf, 0)
        return
    # Here y_C says that C or a higher channel is used, so the span is a sum of gaps.
    y = program.add_channel_variables()
    program.add_rows(np.column_stack((y[1:], y[:-1])), [1, -1], -np.inf, 0)
    factors = np.append(-np.diff(channels), 1)
    program.add_rows(np.append(y[1:], program.z)[None, :], factors, channels[0], channels[0])
