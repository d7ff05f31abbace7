"""POP-S-B and POPH-S-B (Faber, Jabrayilov and Mutzel 2024) on the split graph, descending
incrementally on python-sat's CaDiCaL. That cannot be interrupted: the campaign ends the process."""

from typing import Any

from pysat.solvers import Solver

from bmcp import Instance, Result

from .run import Run

_TRUE = 1


def solve(instance: Instance, **options: Any) -> Result:
    run = Run(instance, **options)
    if run.is_over:
        return run.result()
    top, slots = run.span - 1, range(len(run.coloring))

    def above(slot: int, color: int) -> int:
        return _TRUE if color < 1 else -_TRUE if color >= top else 1 + slot * top + color

    def equals(slot: int, color: int) -> int:
        return 1 + (len(slots) + slot) * top + color

    hybrid, colors = run.method == "poph-s-b", range(1, top + 1)
    with Solver(name="cadical300") as solver:
        add = solver.add_clause
        add([_TRUE])
        for slot in slots:
            for c in colors:
                add([-above(slot, c), above(slot, c - 1)])
                if hybrid:
                    add([-equals(slot, c), above(slot, c - 1)])
                    add([-equals(slot, c), -above(slot, c)])
                    add([equals(slot, c), -above(slot, c - 1), above(slot, c)])
        for u, v, d in run.split_edges(loops=True):
            for c in colors:
                elsewhere = [-equals(u, c)] if hybrid else [-above(u, c - 1), above(u, c)]
                add([*elsewhere, -above(v, c - d), above(v, c + d - 1)])
            if run.is_over:
                return run.result()

        while not run.is_over:
            for slot in slots:
                add([-above(slot, run.span - 1)])
            if solver.solve():
                true = set(solver.get_model())
                run.offer_coloring(
                    1 + sum(above(slot, c) in true for c in colors) for slot in slots
                )
            elif run.seconds_left:
                run.offer_bound(run.span)
    return run.result()
