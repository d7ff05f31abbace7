"""`Result` and its views: words, files and pictures."""

from .._problem.plan import FrozenDict
from .result import Result

__all__ = ["FrozenDict", "Result"]  # released pickles look for these two here
