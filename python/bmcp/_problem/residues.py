"""The network of residues modulo k, for cells that need at most one channel.

Replace each channel of a plan by its residue. A rule or a cost about multiples of a divisor of k
cannot tell the two plans apart, and a cell that keeps its channel keeps its residue. Everything
else is dropped. So the new plan is valid here and costs no more, and a lower bound on the residues
holds for the whole. The solver and the checker both build this network, as they both read the file.
"""

from dataclasses import replace

import numpy as np

from .channels import ChannelSet
from .costs import Costs
from .distances import ENDLESS
from .graph import Bools, Graph, Ints
from .instance import Instance
from .rules import Palette, Rules
from .rules.differences import Differences
from .rules.kind import distinct_rows

_LONGEST_LIST = 30_000  # a longer one is taken to have every residue


def is_modular(rows: Ints) -> Bools:
    """Flag the rows (u, v, first, last, step, ...) that name the multiples of their step."""
    flags: Bools = (rows[:, 2] == 0) & (rows[:, 3] == ENDLESS)
    return flags


def on_residues(instance: Instance, modulus: int, top: int, current: Ints) -> Instance:
    """`top` is that of the band. The result holds the residues of the plan on air."""
    graph, size = instance._graph, len(instance)
    rules, costs = instance._rules or Rules.none(size), instance._costs or Costs.none(size)
    equal, other = _split(rules.rows(Differences), modulus)
    edges = np.column_stack((equal[:, :2], np.ones(len(equal), dtype=np.int64)))
    paid_if_equal, paid_otherwise = _split(costs.differences, modulus)
    soft = np.insert(paid_if_equal[:, [0, 1, -1]], 2, 1, axis=1)
    lists = tuple(_residues_of(palette, modulus, top) for palette in rules.palettes)
    distinct = tuple(dict.fromkeys(lists))
    palette_of = np.array([distinct.index(own) for own in lists])[rules.palette_of]
    fixed = distinct_rows(rules.fixed % np.array([max(size, 1), modulus]))
    # A channel that its cell may not use must go, and so must the modulus, which is no residue.
    on_air = [(v, c % modulus if c in rules.palette(v) else modulus) for v, c in current.tolist()]
    return Instance(
        instance.labels,
        Graph(graph.demands, np.ones(size, dtype=np.int64), edges),
        Rules(distinct, palette_of, fixed).replacing(Differences(other)),
        _current=distinct_rows(np.array(on_air, dtype=np.int64).reshape(-1, 2)),
        _costs=replace(
            costs, soft=soft, of_channels=costs.of_channels[:0], differences=paid_otherwise
        ),
    )


def _split(rows: Ints, modulus: int) -> tuple[Ints, Ints]:
    """Return the rows about the modulus itself, and those about its other divisors."""
    kept = rows[is_modular(rows) & (modulus % rows[:, 4] == 0) & (rows[:, 0] != rows[:, 1])]
    return kept[kept[:, 4] == modulus], kept[kept[:, 4] != modulus]


def _residues_of(palette: Palette, modulus: int, top: int) -> Palette:
    channels = palette.channels(top, _LONGEST_LIST)
    residues = (
        set((channels % modulus).tolist()) if len(channels) < _LONGEST_LIST else range(modulus)
    )
    return Palette(ChannelSet.of_runs((own, own, 1) for own in residues))
