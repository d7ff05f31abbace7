"""Shows which cells and pairs still interfere, and what moves if there is a current plan."""

from collections.abc import Hashable, Mapping
from itertools import islice

from ..._problem.costs import plain_digits
from ..._problem.objectives.loads import Load
from ..outcome import Outcome
from ..text import display_name
from .changes import CHANGES
from .view import Rows, View

LOADS_SHEET = "loads"
_PAIRS_SHOWN, _CELLS_SHOWN = 10, 5


def heaviest_cells(loads: Mapping[Hashable, Load]) -> list[str]:
    lines = []
    for cell, load in sorted(loads.items(), key=lambda item: -item[1].after)[:_CELLS_SHOWN]:
        before = "" if load.before is None else f" ({plain_digits(load.before)} before)"
        rival = load.worst_neighbour
        most = "" if rival is None else f", most of all from {display_name(rival)}"
        if load.after:
            lines.append(f"{display_name(cell)} bears {plain_digits(load.after)}{before}{most}")
    return lines


def findings(result: Outcome, verb: str = "costs") -> list[str]:
    pairs = result.interference
    lines = heaviest_cells(result.loads)
    for (u, v), cost in islice(pairs.items(), _PAIRS_SHOWN):
        who = f"{display_name(u)} and {'itself' if u == v else display_name(v)}"
        lines.append(f"{who} cost {plain_digits(cost)}")
    if len(pairs) > _PAIRS_SHOWN:
        lines.append(f"... and {len(pairs) - _PAIRS_SHOWN:,} more pairs, which cost less")
    for what, amount in result._other_costs().items():
        if amount:
            lines.append(f"The {what} cost {plain_digits(amount)}")
    if result._current_value is not None:
        lines.append(f"The current plan {verb} {plain_digits(result._current_value)}")
    elif result.current:
        fault = display_name(result._current_fault or "it breaks a hard rule or a demand")
        lines.append(f"The current plan cannot be valued, since {fault}")
    if result.current and result.colors is not None:
        count = sum(len(given_up) for given_up, _ in result.moves.values())
        lines += [f"The plan makes {count:,} move{'s' * (count != 1)}", *CHANGES.findings(result)]
    return lines


def sheets(result: Outcome) -> dict[str, Rows]:
    rows: Rows = [[str(u), str(v), cost] for (u, v), cost in result.interference.items()]
    moves = CHANGES.sheets(result) if result.current else {}
    loads: Rows = [["cell", "load before", "load after", "worst neighbour"]]
    for cell, (before, after, rival) in result.loads.items():
        loads.append([str(cell), before, after, None if rival is None else str(rival)])
    return {"interference": [["from", "to", "cost"], *rows], **moves, LOADS_SHEET: loads}


INTERFERENCE = View("Interference {}", "cost {}", findings, sheets)
