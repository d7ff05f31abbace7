"""The board of each objective on a listed band. methods/engines.py gives each its engines."""

from ..state.listed_board import ListedBoard
from .changes import Changes
from .channels import Channels
from .interference import Interference
from .span import Span
from .unserved import Unserved

__all__ = ["BY_NAME", "Changes", "Channels", "Interference", "Span", "Unserved"]

BY_NAME: dict[str, type[ListedBoard]] = {
    "span": Span,
    "changes": Changes,
    "unserved": Unserved,
    "channels": Channels,
    "interference": Interference,
}
