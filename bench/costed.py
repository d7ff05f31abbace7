"""Generated networks with costs."""

from itertools import combinations

import numpy as np

import bmcp


def generated_network(transmitters: int, costs: int, seed: int = 0) -> bmcp.Instance:
    """Return a network like a GSM one, with about this many transmitters and soft separations.

    Sites lie on a jittered grid. Each has three cells of two transmitters, in 50 channels. A cell
    interferes with its nearest ones, by a cost that falls with the distance and is shadowed at
    random. The worst fifth of them also cost something on adjacent channels.
    """
    rng, cells = np.random.default_rng(seed), transmitters // 2
    site = np.arange(cells) // 3
    side = int(np.ceil(np.sqrt(site[-1] + 1)))
    grid = np.column_stack(np.divmod(site, side))
    points = grid + rng.uniform(-0.4, 0.4, (cells, 2))
    reach = np.sqrt(2 * costs / 1.2 / cells / (3 * np.pi)) * (1 + 4 / side)
    near = bmcp.Instance.from_sites(dict(enumerate(points.tolist())), {reach: 1})
    u, v, _ = near._graph.edges.T
    distance = np.linalg.norm(points[u] - points[v], axis=1)
    co = np.minimum(0.1 * (0.3 + distance) ** -3 * rng.lognormal(0, 1, len(u)), 1).round(6)
    is_strong = co > np.quantile(co, 0.8)
    rows = [
        *zip(u.tolist(), v.tolist(), [1] * len(u), co.tolist(), strict=True),
        *zip(
            u[is_strong].tolist(),
            v[is_strong].tolist(),
            [2] * is_strong.sum(),
            (co[is_strong] / 20).round(6).tolist(),
            strict=True,
        ),
    ]
    on_sites = bmcp.Instance.from_sites(
        dict(enumerate(grid.tolist())), {0.5: 2}, [2] * cells, cosite=3
    )
    return on_sites.restrict(allowed=range(1, 51), soft_separations=rows[:costs])


def wifi_floor(access_points: int = 60, seed: int = 0, reach: float = 25) -> bmcp.Instance:
    """Return access points on the channels 1, 6 and 11, at random places on a floor with 100 square
    metres for each. Two on one channel cost up to 1, and nothing from `reach` metres apart."""
    rng = np.random.default_rng(seed)
    depth = np.sqrt(100 * access_points * 0.6)
    points = rng.uniform(0, 1, (access_points, 2)) * (depth / 0.6, depth)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    overlap = np.triu(np.maximum(1 - distances / reach, 0) ** 2, 1).round(3)
    return bmcp.Instance.from_matrix(overlap, costs=True).restrict(allowed=[1, 6, 11])


def radio_links(pairs: int, seed: int = 0) -> bmcp.Instance:
    """Return duplex pairs in two blocks of channels, with weighted separations as in CALMA."""
    rng = np.random.default_rng(seed)
    rows = [
        (u, v, int(rng.integers(1, 9)), int(rng.choice([1, 10, 100, 1000])))
        for u, v in combinations(range(2 * pairs), 2)
        if u // 2 != v // 2 and rng.random() < 8 / pairs
    ]
    return bmcp.Instance.from_matrix(
        np.eye(2 * pairs, dtype=int), labels=range(2 * pairs)
    ).restrict(
        allowed="1-8 13-20",
        duplex=[(v, v + 1, 12) for v in range(0, 2 * pairs, 2)],
        soft_separations=rows,
    )
