"""What an objective adds to the board: its engines."""

from ..methods.scheduler import Task
from ..state.board import Board


class Objective(Board):
    def start(self) -> None:
        """Sets `base_cells` and `base_value`: a bound that the rules give at a glance."""

    def tasks(self, seed: int) -> list[Task]:
        """The table of engines, each with its share of the work."""
        raise NotImplementedError

    def extra_task(self, seed: int) -> Task:
        """What each thread beyond two adds: an engine that gains from another seed."""
        return next(task for task in self.tasks(seed) if task.name == "squeeze")
