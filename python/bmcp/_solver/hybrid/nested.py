"""Some engines run the whole default method on another problem. It is handed to them, since it
also starts them."""

from collections.abc import Callable
from typing import NamedTuple

from ..._problem.graph import Graph
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.request import Means
from ..state.work import Engine


class Nested(NamedTuple):
    """Both work on the calling thread, a slice at a time."""

    color: Callable[[Graph, Incumbent, Means], Engine]
    """Finds the least span of a graph on an empty band."""
    find_any_plan: Callable[[ListedBoard], Engine]
    """Offers the board some plan, or the proof that there is none."""
