"""Where an input stands. Numbers are read through it, so that their errors name file and line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

from ..._base.errors import InputError
from ..._base.limits import MAX_SEPARATION
from ..._base.notices import warn
from ..._problem.builder import GraphBuilder
from ..._problem.channel_lists import parse_channels
from ..._problem.channels import ChannelSet
from ..._problem.notation import Basis, Notation, Survey


@dataclass(frozen=True)
class Place:
    """A file, or a sheet in one. Line 0 stands for the whole of it."""

    name: str
    notation: Notation
    is_sheet: bool = False
    holds_costs: bool = False  # whether the entries of a matrix here are costs

    @property
    def unit(self) -> str | None:
        return self.notation.unit

    def with_notation(
        self, mark: str, basis: Basis, take_survey: Callable[[], Survey] | None = None
    ) -> "Place":
        """Return the same place, now that its format tells which decimal mark to expect."""
        return replace(self, notation=Notation(self.unit, mark, basis, take_survey, self.locate(0)))

    def locate(self, line: int) -> str:
        word = "row" if self.is_sheet else "line"
        return f"{self.name}, {word} {line}: " if line else f"{self.name}: "

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.locate(line)}{cause}")

    def warn(self, line: int, cause: str) -> None:
        warn(self.locate(line) + cause)

    @contextmanager
    def blame(self, line: int) -> Iterator[None]:
        """Put this place in front of the errors of code that knows nothing of files."""
        try:
            yield
        except InputError as error:
            raise self.error(line, error) from None

    def graph_builder(self) -> GraphBuilder:
        return GraphBuilder(self.locate, self.unit)

    # The next three run for millions of numbers, for which `blame` would be too slow.

    def whole(self, line: int, text: str, what: str, limit: int) -> int:
        """Read a count or an index."""
        try:
            return self.notation.whole(text, what, limit)
        except InputError as error:
            raise self.error(line, error) from None

    def separation(
        self, line: int, text: str, what: str = "separation", unit: str | None = None
    ) -> int:
        """Read a distance between channels. `unit` is that of its heading."""
        try:
            return self.notation.channel(text, what, MAX_SEPARATION, unit)
        except InputError as error:
            raise self.error(line, error) from None

    def cost(self, line: int, text: str, what: str = "cost") -> Decimal:
        try:
            return self.notation.cost(text, what)
        except InputError as error:
            raise self.error(line, error) from None

    def matrix_entry(self, line: int, text: str, unit: str | None = None) -> int | Decimal:
        return self.cost(line, text) if self.holds_costs else self.separation(line, text, unit=unit)

    def channels(self, line: int, text: str, kind: str, unit: str | None = None) -> ChannelSet:
        """Read a list of channels. `kind` says what they are, such as "blocked"."""
        with self.blame(line):
            return parse_channels(text, kind, self.notation, unit, is_blocked=kind == "blocked")
