"""The public test of a plan."""

from typing import Any

from .._problem.plan import to_array
from .._problem.verify import verify_array
from .._read.reader import as_instance
from .._result.files import colors_of, opened
from .asked import weighs_costs


def verify(instance: Any, colors: Any, *, partial: bool = False) -> int:
    """Return the span of a plan, or raise ColoringError naming what it violates. Soft
    separations may be broken; `check` says what that costs.

    instance: any problem that `solve_fast` takes.
    colors: a mapping from each cell to its channel or channels, a Result, or a plan's file.
    partial: whether a cell may have fewer channels than its demand, as with `unserved`.
    """
    colors = opened(colors)
    instance = as_instance(instance, weighs_costs(colors, None))
    return verify_array(instance, to_array(instance, colors_of(colors, instance), partial), partial)
