"""What some placements pay. No cost is negative, so a plan that has them pays no less."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ..._problem.costs import Costs
from ..._problem.instance import Instance
from ..rules.differences import channel_pairs, lie_apart
from ..rules.kind import Placements


class Payments:
    """Costs are in the integers of the instance's tables."""

    def __init__(
        self, instance: Instance, vertices: Sequence[int], current: Sequence[set[int]]
    ) -> None:
        """The cells are numbered by their place among the `vertices`, and `current` has the
        channels that each has on air."""
        self.costs = costs = instance._costs or Costs.none(len(instance))
        place: Mapping[int, int] = {v: at for at, v in enumerate(vertices)}
        self._current, self._demands = current, [instance.demands[v] for v in vertices]
        self._of_moves = [int(costs.of_moves[v]) for v in vertices]
        self._of_channels = {
            (place[v], channel): cost
            for v, channel, cost in costs.of_channels.tolist()
            if v in place
        }
        self._rows_from: dict[int, list[tuple[int, list[int], int]]] = defaultdict(list)
        for u, v, *run, cost in costs.of_pairs.tolist():
            if u in place and v in place:
                self._rows_from[place[u]].append((place[v], run, cost))

    def by_pair(self, placements: Placements) -> Iterator[tuple[int, int, int]]:
        for u, own in placements.items():
            for v, run, cost in self._rows_from.get(u, ()):
                if v in placements:
                    pairs = channel_pairs(own, placements[v], u == v)
                    yield u, v, cost * sum(lie_apart(run, a, b) for a, b in pairs)

    def for_channels(self, cell: int, own: Sequence[int]) -> int:
        return sum(self._of_channels.get((cell, channel), 0) for channel in own)

    def for_moves(self, cell: int, own: Sequence[int]) -> int:
        """Each slot that is not yet placed may still keep a current channel."""
        unplaced = max(0, self._demands[cell] - len(own))
        return self._of_moves[cell] * max(0, len(self._current[cell].difference(own)) - unplaced)
