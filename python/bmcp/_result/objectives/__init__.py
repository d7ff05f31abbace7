"""How each objective is shown. One that needs more than its words has a module."""

from .changes import CHANGES
from .interference import INTERFERENCE
from .unserved import UNSERVED
from .view import View
from .worst import WORST

VIEWS = {
    "span": View("Span {}", "need span {}"),
    "changes": CHANGES,
    "unserved": UNSERVED,
    "channels": View("{} distinct channel{s}", "need {} distinct channel{s}"),
    "interference": INTERFERENCE,
    "worst": WORST,
}
