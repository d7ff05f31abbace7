"""The board of each objective on a listed band. methods/listed_engines.py has its engines."""

from ..state.listed_board import ListedBoard
from ..state.request import Request
from .changes import Changes
from .channels import Channels
from .interference import Interference
from .service import Service
from .span import Span
from .unserved import Unserved
from .worst import Worst

__all__ = [
    "BY_NAME",
    "Changes",
    "Channels",
    "Interference",
    "Service",
    "Span",
    "Unserved",
    "Worst",
    "board_for",
]

BY_NAME: dict[str, type[ListedBoard]] = {
    "span": Span,
    "changes": Changes,
    "unserved": Unserved,
    "channels": Channels,
    "interference": Interference,
    "worst": Worst,
}


def board_for(request: Request) -> type[ListedBoard]:
    return Service if request.ranks else BY_NAME[request.objective.name]
