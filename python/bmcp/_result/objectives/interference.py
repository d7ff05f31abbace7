"""Shows which pairs still interfere, and what moves if there is a current plan."""

from itertools import islice

from ..._problem.costs import plain_digits
from ..outcome import Outcome
from ..text import display_name
from .changes import CHANGES
from .view import Rows, View

_PAIRS_SHOWN = 10


def _findings(result: Outcome) -> list[str]:
    pairs = result.interference
    lines = []
    for (u, v), cost in islice(pairs.items(), _PAIRS_SHOWN):
        who = f"{display_name(u)} and {'itself' if u == v else display_name(v)}"
        lines.append(f"{who} cost {plain_digits(cost)}")
    if len(pairs) > _PAIRS_SHOWN:
        lines.append(f"... and {len(pairs) - _PAIRS_SHOWN:,} more pairs, which cost less")
    for what, amount in result._other_costs().items():
        if amount:
            lines.append(f"The {what} cost {plain_digits(amount)}")
    if result._current_value is not None:
        lines.append(f"The current plan costs {plain_digits(result._current_value)}")
    elif result.current:
        fault = display_name(result._current_fault or "it breaks a hard rule or a demand")
        lines.append(f"The current plan cannot be valued, since {fault}")
    return lines + (CHANGES.findings(result) if result.current else [])


def _sheets(result: Outcome) -> dict[str, Rows]:
    rows: Rows = [[str(u), str(v), cost] for (u, v), cost in result.interference.items()]
    moves = CHANGES.sheets(result) if result.current else {}
    return {"interference": [["from", "to", "cost"], *rows], **moves}


INTERFERENCE = View("Interference {}", "cost {}", _findings, _sheets, Outcome._paid_by_pair)
