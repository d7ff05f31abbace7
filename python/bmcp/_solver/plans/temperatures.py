"""Chooses the temperatures for annealing costs, from the readings of one quick cooling."""

from collections.abc import Callable
from typing import NamedTuple

from ..cost_params import CostParams


class Reading(NamedTuple):
    temperature: float
    rises: float  # the share of the visits that raised the cost
    cost: float


class Temperatures(NamedTuple):
    """A plan takes shape between hot and cold. From there to frozen, only its details settle."""

    hot: float
    cold: float
    frozen: float

    def at(self, progress: float, freezing_share: float) -> float:
        """Cool geometrically in two stages, while the progress goes from 0 to 1."""
        shaping_share = 1 - freezing_share
        if progress < shaping_share:
            return _between(self.hot, self.cold, progress / shaping_share)
        return _between(self.cold, self.frozen, (progress - shaping_share) / freezing_share)


def temperatures_from(readings: list[Reading], params: CostParams) -> Temperatures:
    """The readings go from hot to cold. Where costs differ by orders of magnitude, the cheap ones
    keep a plan moving long after the dear ones have frozen, and only the cost shows that."""
    peak, last = max(reading.rises for reading in readings), readings[-1]
    hot = _crossing(readings, lambda reading: reading.rises, params.hot_rises)
    if last.cost > params.least_telling_cost * hot:
        hot = max(hot, _crossing(readings, lambda own: own.cost, params.hot_cost * last.cost))
    cold = min(_crossing(readings, lambda own: own.rises, params.cold_rises * peak), hot / 2)
    return Temperatures(hot, cold, min(last.temperature, cold))


def _crossing(readings: list[Reading], measure: Callable[[Reading], float], level: float) -> float:
    """Return the temperature at which a falling measure last passes this level."""
    above = [at for at, reading in enumerate(readings) if measure(reading) >= level]
    if not above:
        return readings[0].temperature
    warmer, cooler = readings[above[-1]], readings[min(above[-1] + 1, len(readings) - 1)]
    drop = measure(warmer) - measure(cooler)
    share = (measure(warmer) - level) / drop if drop > 0 else 0
    return _between(warmer.temperature, cooler.temperature, share)


def _between(warmer: float, cooler: float, share: float) -> float:
    return float(warmer * (cooler / warmer) ** share)
