"""The public result: an outcome, with its views as methods."""

import os
from dataclasses import dataclass
from typing import Any

from .._base.errors import import_extra
from .._problem.units import heading_with_unit
from .files import save_result
from .json_file import to_json
from .outcome import Outcome
from .summary import as_html
from .text import number_in_unit


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Outcome):
    """A verified plan, and a bound below which none exists. Immutable."""

    def to_json(self) -> str:
        """The text of a result file, with any LRAT proof embedded."""
        return to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.json`, `.csv`, `.xlsx` or `.html` file atomically. An LRAT proof goes beside
        the JSON."""
        save_result(self, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str], problem: Any = None) -> "Result":
        """Read a `.json` result. Its bound is only a claim until `check` has seen it.

        With the `problem`, the plan is verified, cells get their own labels back, and the views
        that need the instance work. Without it, labels are text.
        """
        from .loading import stored_fields

        return cls(**stored_fields(path, problem))

    def to_frame(self) -> Any:
        """The plan as a pandas DataFrame, with a row for each cell and channel."""
        plan, loads = self.colors or {}, self.loads
        headings = ["cell", heading_with_unit("channel", self.unit)]
        rows = [
            [
                cell,
                number_in_unit(channel, self.unit),
                *([float(loads[cell].after)] if loads else []),
            ]
            for cell, own in plan.items()
            for channel in own or [None]
        ]
        frame = import_extra("pandas", "frames").DataFrame
        return frame(rows, columns=headings + ["load"] * bool(loads))

    def _repr_html_(self) -> str:
        return as_html(self)

    def __repr__(self) -> str:
        value = "" if self._is_span else f"{self.objective}={self.value}, "
        return (
            f"Result(status={self.status!r}, {value}span={self.span}, "
            f"lower_bound={self.lower_bound}, seconds={self.seconds:.2f})"
        )
