"""Intermodulation is nogoods to SAT. It has no reach: five carriers may need more channels than
any separation suggests. cpp/heuristics/carrier_search.hpp is the engine that keeps it."""

from collections.abc import Iterator

import numpy as np

from ..._problem.graph import Ints
from ..._problem.placed import Placed
from ..._problem.rules.intermod import Intermod, hits
from .kind import Handler, Nogood

_MOST_SHIFTS = 64  # each way; on a wide band, SAT is lost however many nogoods it gets


class IntermodHandler(Handler[Intermod]):
    def nogoods(self, placed: Placed, channels: Ints) -> Iterator[Nogood]:
        """A product moves with its carriers, so their shifted copies are nogoods too."""
        for mix in self.kind.mixes:
            for victim, _, sources in hits(mix, placed):
                yield (nogood := tuple(map(placed.at, (victim, *sources))))
                at = int(np.searchsorted(channels, nogood[0][1]))
                nearby = channels[max(0, at - _MOST_SHIFTS) : at + _MOST_SHIFTS]
                for shift in (nearby - nogood[0][1]).tolist():
                    yield tuple((v, channel + shift) for v, channel in nogood)
