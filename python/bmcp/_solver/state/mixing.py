"""Finds cells that all mix with each other, so that their carriers must form a ruler."""

from dataclasses import dataclass

import numpy as np

from ..._base.limits import MAX_COLOR
from ..._problem.graph import Graph, Ints
from ..._problem.grid import Grid
from ..._problem.rules import Rules
from ..._problem.rules.intermod import Intermod, Mix

_MOST_GROUPS = 20  # the largest; each takes a pass over the separations


@dataclass(frozen=True)
class MixingGroup:
    """Each cell is the victim of one of the mixes, whose sources are all the cells."""

    cells: Ints
    mixes: tuple[Mix, ...]
    carriers: int
    separations: tuple[int, int]  # the least and the largest between two carriers
    grid: Grid
    last: int  # the highest channel that any of them may use

    @property
    def window(self) -> int:
        """Carriers that are at most so far apart pass every filter."""
        return min(mix.filter or MAX_COLOR for mix in self.mixes)

    def in_steps(self, distance: int, step: int = 0) -> int:
        return -(-distance // (step or self.grid.step))


def mixes_of(rules: Rules) -> tuple[Mix, ...]:
    kind = rules.kinds.get(Intermod.key)
    return kind.mixes if isinstance(kind, Intermod) else ()


def mixing_groups(graph: Graph, rules: Rules) -> list[MixingGroup]:
    """Return groups under 3T3O that have no cell in common, the largest first."""
    by_sources: dict[tuple[int, ...], list[Mix]] = {}
    for mix in mixes_of(rules):
        if mix.three_tones:
            by_sources.setdefault(mix.sources, []).append(mix)
    groups: list[MixingGroup] = []
    is_free = graph.demands > 0
    for sources in sorted(by_sources, key=len, reverse=True)[:_MOST_GROUPS]:
        mixes = [mix for mix in by_sources[sources] if not set(sources).isdisjoint(mix.victims)]
        victims = [v for mix in mixes for v in mix.victims if is_free[v]]
        cells = np.intersect1d(sources, victims).astype(np.int64)
        if (own := graph.induced(cells)).demands.sum() > 2:
            is_free[cells] = False
            groups.append(_group(cells, tuple(mixes), own, rules.induced(cells)))
    return sorted(groups, key=lambda group: -group.carriers)


def _group(cells: Ints, mixes: tuple[Mix, ...], graph: Graph, rules: Rules) -> MixingGroup:
    separations = np.append(graph.edges[:, 2], graph.cosite[graph.demands > 1])
    is_clique = len(graph.edges) == len(cells) * (len(cells) - 1) // 2
    extremes = int(separations.min()) if is_clique else 0, int(separations.max(initial=0))
    last = max((run[1] for palette in rules.palettes for run in palette.runs()), default=-1)
    return MixingGroup(cells, mixes, int(graph.demands.sum()), extremes, Grid.holding(rules), last)
