"""A random network, written in any format and locale, reads back as itself or is refused."""

import csv
import io
import random
import warnings
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

import networkx as nx
import openpyxl
import pytest

import bmcp

SEEDS = 400
REACH = 1200  # sites nearer than this need the separation


@dataclass
class Locale:
    delimiter: str
    mark: str
    grouping: str
    decimals: int | None  # a fixed number of them, as a cell's format gives
    between_channels: str

    @classmethod
    def drawn(cls, rng):
        delimiter = rng.choice(",;\t")
        mark = {",": ".", ";": rng.choice(".,,,"), "\t": rng.choice(".,")}[delimiter]
        grouping = rng.choice(["", "", "\u00a0", "'", "," if mark == "." else "."])
        between = rng.choice([" ", ", ", "; ", "," if mark == "." and grouping != "," else " "])
        return cls(delimiter, mark, grouping, rng.choice([None, None, 1, 2, 3, 4]), between)

    def number(self, value):
        value = Decimal(value).normalize()
        places = max(self.decimals or 0, -value.as_tuple().exponent)
        return f"{value:,.{places}f}".translate({ord(","): self.grouping, ord("."): self.mark})

    def text(self, rows):
        buffer = io.StringIO()
        rows = [[self.number(c) if isinstance(c, int | Decimal) else c for c in r] for r in rows]
        csv.writer(buffer, delimiter=self.delimiter).writerows(rows)
        return buffer.getvalue().encode()


class Network:
    """Its channels are numbers as a planner has them: whole, or in MHz."""

    def __init__(self, rng):
        self.unit = rng.choice([None, "MHz"])
        self.names = [f"c{n}" for n in range(rng.randint(2, 5))]
        start, step = rng.choice([(1, 1), (100, 1), (470_100, 25), (998, 1)])
        if self.unit:
            start, step = Decimal("446.1"), Decimal(rng.choice(["0.025", "0.0125", "1"]))
        self.gap = step * rng.randint(1, 3)
        self.demands = [rng.randint(1, 3) for _ in self.names]
        self.lists = [
            [start + step * n for n in sorted(rng.sample(range(9), rng.randint(1, 4)))]
            for _ in self.names
        ]
        self.points = [
            (Decimal(rng.choice(["0", "950", "1050", "1.125", "2400.5"])), rng.choice([0, 1000]))
            for _ in self.names
        ]
        self.pairs = [
            (u, v)
            for (u, p), (v, q) in combinations(enumerate(self.points), 2)
            if (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 < REACH**2
        ]

    def matrix(self):
        cells = range(len(self.names))
        return [[self.gap * ((min(u, v), max(u, v)) in self.pairs) for v in cells] for u in cells]

    def instance(self):
        scale = 10**6 if self.unit else 1
        matrix = [[int(gap * scale) for gap in row] for row in self.matrix()]
        lists = [[int(channel * scale) for channel in own] for own in self.lists]
        plain = bmcp.Instance.from_matrix(matrix, self.demands, labels=self.names)
        return plain.restrict(allowed=dict(zip(self.names, lists, strict=True)))

    def cell_rows(self, locale, titles, columns):
        lists = [
            locale.between_channels.join(map(locale.number, own)) if own[1:] else own[0]
            for own in self.lists
        ]
        cells = zip(self.names, self.demands, lists, columns, strict=True)
        return [["cell", "demand", "allowed", *titles], *([*row[:3], *row[3]] for row in cells)]


def as_sites(network, locale):
    return network.cell_rows(locale, "xy", network.points)


def as_matrix(network, locale):
    return network.cell_rows(locale, network.names, network.matrix())


def as_edges(network, locale):
    edges = [[network.names[u], network.names[v], network.gap] for u, v in network.pairs]
    cells = network.cell_rows(locale, (), [()] * len(network.names))
    return [["from", "to", "separation"], *edges, *cells]


def as_neighbours(network, locale):
    lists = [
        locale.between_channels.join(network.names[v] for u, v in network.pairs if u == own)
        for own in range(len(network.names))
    ]
    columns = [(network.gap, neighbours) for neighbours in lists]
    return network.cell_rows(locale, ("separation", "neighbours"), columns)


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(cell) if isinstance(cell, Decimal) else cell for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def read_or_refuse(path, network, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = bmcp.read(path, unit=network.unit, **options)
        except bmcp.InputError:
            return False
    said = [str(warning.message) for warning in caught]
    assert found == network.instance(), (path.read_bytes()[:400], said)
    return True


@pytest.mark.parametrize("in_workbook", [False, True])
@pytest.mark.parametrize("layout", [as_sites, as_matrix, as_edges, as_neighbours])
def test_tables_in_any_locale(tmp_path, layout, in_workbook):
    seeds, accepted = range(SEEDS // 4 if in_workbook else SEEDS), 0
    for rng in map(random.Random, seeds):
        network, locale = Network(rng), Locale.drawn(rng)
        rows = layout(network, locale)
        (tmp_path / "input").write_bytes(workbook(rows) if in_workbook else locale.text(rows))
        reuse = {REACH: network.gap} if layout is as_sites else None
        accepted += read_or_refuse(tmp_path / "input", network, reuse=reuse)
    assert accepted > 0.7 * len(seeds)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_graph_files(tmp_path, write):
    for rng in map(random.Random, range(SEEDS // 4)):
        network, graph = Network(rng), nx.Graph()
        for name, demand, own in zip(network.names, network.demands, network.lists, strict=True):
            graph.add_node(name, demand=demand, allowed=" ".join(map(str, own)))
        pairs = [(network.names[u], network.names[v]) for u, v in network.pairs]
        graph.add_edges_from(pairs, separation=float(network.gap))
        write(graph, tmp_path / "input")
        assert read_or_refuse(tmp_path / "input", network)
