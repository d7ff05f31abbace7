"""What the views of a result must know of an objective."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..outcome import Outcome

Rows = list[Sequence[object]]


@dataclass(frozen=True)
class View:
    """In the two phrases, {} stands for a value and {s} for the ending of a plural."""

    stated: str
    """How a verdict states the value of a plan."""
    forced: str
    """What the cells of a bottleneck do, as in "these cells alone need span 9"."""
    findings: Callable[[Outcome], list[str]] = lambda result: []
    """What the user has to do or to know, in a line for each cell."""
    sheets: Callable[[Outcome], dict[str, Rows]] = lambda result: {}
    """Its own sheets in a workbook."""
