"""The columns of a table of cells that say where each stands."""

import numpy as np

from .._problem.sites import Sites, check_point
from .tables.headings import FLOOR, LATITUDE, LONGITUDE, Heading, X, Y, length_unit
from .tables.names import name_key
from .tables.rows import Row, cell_at


def has_coordinates(cells: list[str]) -> bool:
    return (X.is_in(cells) and Y.is_in(cells)) or (LATITUDE.is_in(cells) and LONGITUDE.is_in(cells))


class CoordinateColumns:
    def __init__(self, heading: Heading) -> None:
        self._place, titles = heading.place, heading.cells
        self._is_geographic = not (X.is_in(titles) and Y.is_in(titles))
        roles = (LONGITUDE, LATITUDE) if self._is_geographic else (X, Y)
        self._axes = [(role.word, heading.take(role) or 0) for role in roles]
        if len({length_unit(titles[column]) for _, column in self._axes} - {None}) > 1:
            cause = "x and y are in different units; convert one of them"
            raise self._place.error(heading.line, cause)
        self._floor = heading.take(FLOOR)

    def sites(self, rows: list[Row]) -> Sites:
        points, read = [], self._place.notation.coordinate
        for line, cells in rows:
            with self._place.blame(line):
                texts = ((cell_at(cells, column), word) for word, column in self._axes)
                x, y = (read(text, word, self._is_geographic) for text, word in texts)
                points.append(check_point(x, y, self._is_geographic))
        floors = tuple(name_key(cell_at(cells, self._floor)) for _, cells in rows)
        array = np.array(points, dtype=np.float64).reshape(-1, 2)
        return Sites(array, self._is_geographic, floors if any(floors) else ())
