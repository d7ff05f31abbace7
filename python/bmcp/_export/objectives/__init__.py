"""What each objective adds to the integer program. Its soft clauses are those of the solver."""

from collections.abc import Callable

from ..integer_program import IntegerProgram
from . import changes, channels, interference, span, unserved

ROWS: dict[str, Callable[[IntegerProgram], None] | None] = {  # None refuses an objective
    "span": span.add_rows,
    "changes": changes.add_rows,
    "unserved": unserved.add_rows,
    "channels": channels.add_rows,
    "interference": interference.add_rows,
    "worst": None,
}
