"""Some engines run the whole default method on another problem. It is handed to them, since it
also starts them."""

from collections.abc import Callable
from typing import NamedTuple

from ..._problem.graph import Graph
from ..._problem.rules import Rules
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.request import Means, Request
from ..state.work import Engine


class Nested(NamedTuple):
    """All work on the calling thread, a slice at a time."""

    color: Callable[[Graph, Incumbent, Means], Engine]
    """Finds the least span of a graph on an empty band."""
    fit: Callable[[Graph, Rules, Request, Means], tuple[ListedBoard, Engine]]
    """Sets up a board that asks whether any plan fits the band, and the work that answers it."""
    solve: Callable[[Graph, Rules, Request, Incumbent, Means], tuple[ListedBoard, Engine]]
    """Does the same for any question."""
