"""The two ways to say how much neighbours disturb an access point."""

from dataclasses import dataclass

import numpy as np

from ..._problem.costs import Amount
from ..._problem.graph import Floats
from ..levels import in_dbm
from ..trade import counted
from .bands import Block


class Power:
    """Milliwatts, times the part of the narrower block that two radios share."""

    name, column, unit = "interference", "interference", " (dBm)"
    has_decimals = True

    def weights(self, milliwatts: Floats) -> Floats:
        """Return what pairs cost on one block."""
        return milliwatts

    def part(self, one: Block, other: Block) -> float:
        return one.shared_with(other)

    def shown(self, cost: Amount | float) -> float | None:
        return in_dbm(float(cost))

    def words(self, cost: Amount) -> str:
        return f"{self.shown(cost)} dBm" if cost else "none"


@dataclass(frozen=True)
class Heard(Power):
    """A neighbour above the threshold takes airtime, however little of the block it shares."""

    threshold: float
    name, column, unit = "neighbours heard", "heard", ""
    has_decimals = False

    def weights(self, milliwatts: Floats) -> Floats:
        least = 10 ** (self.threshold / 10) * (1 - 1e-9)  # a mean may be rounded just below it
        return (milliwatts >= least).astype(np.float64)

    def part(self, one: Block, other: Block) -> float:
        return float(one.shared_with(other) > 0)

    def shown(self, cost: Amount | float) -> int:
        return round(cost)

    def words(self, cost: Amount) -> str:
        return f"{counted(int(cost), 'neighbour')} heard"
