"""The public result: an outcome, with its views as methods."""

import os
from dataclasses import dataclass

from .files import save_result
from .json_file import to_json
from .outcome import Outcome
from .summary import as_html


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Outcome):
    """A verified plan, and a bound below which none exists. Immutable."""

    def to_json(self) -> str:
        """The text of a result file, with any LRAT proof embedded."""
        return to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.json`, `.csv` or `.xlsx` file atomically. An LRAT proof goes beside the
        JSON."""
        save_result(self, path)

    def _repr_html_(self) -> str:
        return as_html(self)

    def __repr__(self) -> str:
        value = "" if self._is_span else f"{self.objective}={self.value}, "
        return (
            f"Result(status={self.status!r}, {value}span={self.span}, "
            f"lower_bound={self.lower_bound}, seconds={self.seconds:.2f})"
        )
