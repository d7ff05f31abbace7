"""What every kind of version 2 certificate starts from: its fields, its cells and its objective."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..fields import Deadline
from ..objectives import Objective
from ..question import Question
from .cells import Cells


@dataclass(frozen=True)
class Argument:
    fields: dict[str, Any]
    """The certificate as it was written. Nothing in it is trusted."""
    cells: Cells
    question: Question
    folder: Path | None
    """The folder in which an LRAT proof may lie."""
    deadline: Deadline

    @property
    def objective(self) -> Objective:
        return self.question.objective

    def members(self) -> list[int]:
        return self.cells.members(self.fields.get("members"))

    def base(self) -> int:
        return self.objective.base_of(self.cells)
