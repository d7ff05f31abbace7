"""The board for the demand that is left without a channel."""

from ... import _core
from ..state.listed_board import ListedBoard


class Unserved(ListedBoard):
    charge = _core.Charge.UNSERVED
    counted = _core.Counted.UNSERVED

    def offer_first_bound(self) -> None:
        """The rules force no shortfall at a glance, so the bound stays 0."""
