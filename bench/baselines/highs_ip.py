"""The paper's integer program on HiGHS."""

from typing import Any

import numpy as np

from bmcp import Instance, Result
from bmcp._export.integer_program import IntegerProgram
from bmcp._export.objectives import span
from bmcp._solver.state.request import Request

from .run import Run


def solve(instance: Instance, **options: Any) -> Result:
    run = Run(instance, **options)
    if run.is_over:
        return run.result()
    top = run.span
    program = IntegerProgram(run.graph, None, top, Request())
    span.add_rows(program)
    highs = program.highs
    highs.changeColBounds(program.z, run.lower_bound, top)
    highs.setOptionValue("time_limit", run.seconds_left)
    highs.setOptionValue("threads", run.threads)
    highs.setOptionValue("random_seed", run.seed)

    def report(values: Any) -> None:
        run.offer_coloring(1 + np.flatnonzero(np.array(values)[: program.z] > 0.5) % top)

    highs.cbMipImprovingSolution.subscribe(lambda event: report(event.data_out.mip_solution))
    highs.run()
    if highs.getSolution().value_valid:
        report(highs.getSolution().col_value)
    run.offer_bound(highs.getInfo().mip_dual_bound)
    return run.result()
