"""The network format, which holds everything that an instance can say. docs/formats.md has it."""

import numbers
import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_CHANNELS, MAX_SEPARATION, NETWORK_VERSION
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.channel_lists import as_channel
from .._problem.instance import Instance
from .._problem.labelled_costs import add_channel_costs, add_move_costs, add_soft_separations
from .._problem.rules import KINDS
from .._problem.rules_builder import LabelledRules
from .._problem.sites import Sites, check_point
from .._problem.units import HERTZ_IN, unit_named
from .given import Given
from .network_units import convert_to_hertz
from .tables.json_text import parse_json

_FIELDS = ("network", "cells", "separations")
_LISTS = ("allowed", "blocked", "fixed")
_CELL_FIELDS = ("name", "demand", "cosite", *_LISTS, "current")
_COST_FIELDS = ("soft_separations", "channel_costs", "move_cost")
_MAX_VALUES, _MAX_CONTAINERS = 45_000_000, 11_000_000  # ten million conflicts
_UNIT_HINT = "if it is a frequency, give --unit (unit= in Python)"
_HERTZ_HINT = 'a network with a "unit" holds whole hertz, and the unit only says how to show them'


def recognise(given: Given) -> bool:
    """Also below a comment or in a code fence, so that the error is about JSON."""
    if not given.start_after_comments.lstrip().startswith("{"):
        return False
    return (
        re.search(rb'"\0*(n\0*e\0*t\0*w\0*o\0*r\0*k|c\0*e\0*l\0*l\0*s)\0*"', given.source.data)
        is not None
    )


def read(given: Given) -> Instance:
    place = given.place
    given.refuse_demands("the network format")
    document = parse_json(given.source, _MAX_VALUES, _MAX_CONTAINERS)
    if not isinstance(document, dict) or "network" not in document:
        raise place.error(0, 'a network file must have "network": 1')
    if (version := document["network"]) not in range(1, NETWORK_VERSION + 1):
        cause = (
            f"the network has version {shorten(version)}; this bmcp reads 1 to {NETWORK_VERSION}"
        )
        raise place.error(0, cause)
    cells = document.get("cells")
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise place.error(0, '"cells" must be a list of objects, each with a "name"')
    with place.blame(0):
        sites = _sites(cells)
        own_unit = document.pop("unit", None) if version > 1 else None
        if own_unit is not None:
            given.unit = given.unit or unit_named(own_unit)
        elif given.unit:
            convert_to_hertz(document, given.unit)
    axes = () if sites is None else (*_axes(sites.is_geographic), "floor")
    unused = [key for key in document if key not in (*_FIELDS, *KINDS, _COST_FIELDS[0])]
    unused += dict.fromkeys(
        key
        for cell in cells
        for key in cell
        if key not in (*_CELL_FIELDS, *_COST_FIELDS[1:], *axes)
    )
    if unused:
        place.warn(0, f"not used: the fields {listed(unused)}")
    try:
        instance = _instance(document, cells, given, None if own_unit else given.unit)
    except InputError as error:
        hint = _HERTZ_HINT if own_unit else _UNIT_HINT
        is_fraction = "fraction" in str(error) and "--unit" not in str(error)
        raise place.error(0, f"{error}; {hint}" if is_fraction else error) from None
    if own_unit and _highest_channel(instance) in range(1, HERTZ_IN[unit_named(own_unit)]):
        place.warn(0, f"every channel is below 1 {own_unit}; {_HERTZ_HINT}")
    return replace(instance, _sites=sites)


def _highest_channel(instance: Instance) -> int:
    palettes = instance._rules.palettes if instance._rules else ()
    return max((palette.last_landmark for palette in palettes), default=0)


def _instance(
    document: dict[str, Any], cells: list[dict[str, Any]], given: Given, unit: str | None
) -> Instance:
    """`unit` is that of the rules that `convert_to_hertz` has left as they were."""
    index = _index(cells)
    labels = tuple(cell["name"] for cell in cells)
    builder, demands, current = GraphBuilder(given.place.locate, given.unit), [], []
    for v, (label, cell) in enumerate(zip(labels, cells, strict=True)):
        demands.append(
            _whole(cell.get("demand", 1), f"the demand of {shorten(label)}", MAX_CHANNELS)
        )
        if cell.get("cosite") is not None:
            builder.add(
                v, v, _whole(cell["cosite"], f"the cosite of {shorten(label)}", MAX_SEPARATION)
            )
        on_air = cell.get("current") or []
        what = f"current for {shorten(label)}"
        current += [
            (v, as_channel(c, what)) for c in (on_air if isinstance(on_air, list) else [on_air])
        ]
    for u, v, separation in _separations(document.get("separations"), index):
        builder.add(u, v, separation)
    rules = LabelledRules(labels, demands, unit=unit, are_numbers_in_unit=unit is not None)
    rules.costs = builder.costs
    for kind in _LISTS:
        rules.add_lists(kind, {cell["name"]: cell[kind] for cell in cells if kind in cell})
    rules.add_kinds({key: document.get(key) for key in KINDS})
    add_soft_separations(builder.costs, rules.cells, document.get("soft_separations"))
    for add, key in ((add_channel_costs, "channel_costs"), (add_move_costs, "move_cost")):
        own = {cell["name"]: cell[key] for cell in cells if cell.get(key) is not None}
        add(builder.costs, rules.cells, own)
    instance = given.assemble(labels, builder, demands, rules)
    return replace(instance, _current=np.array(current, dtype=np.int64) if current else None)


def _index(cells: list[dict[str, Any]]) -> dict[str, int]:
    index: dict[str, int] = {}
    for v, cell in enumerate(cells):
        name = cell.get("name")
        if type(name) not in (str, int) or name == "":
            raise InputError(f'cell number {v + 1} needs a "name" that is text or a whole number')
        if index.setdefault(str(name), v) != v:
            raise InputError(f"the cell {shorten(name)} is listed twice")
    return index


def _whole(value: Any, what: str, highest: int) -> int:
    return require_whole(repr(value) if isinstance(value, bool) else value, what, 0, highest)


def _separations(rows: Any, index: dict[str, int]) -> Iterator[tuple[int, int, int]]:
    if rows is not None and not isinstance(rows, list):
        raise InputError('"separations" must be a list')
    for row in rows or ():
        if not isinstance(row, list) or len(row) != 3:
            raise InputError(f"a separation must be [cell, cell, distance], not {shorten(row)}")
        u, v, distance = index.get(str(row[0])), index.get(str(row[1])), row[2]
        if u is None or v is None:
            raise InputError(f"the separation {shorten(row)} names an unknown cell")
        if type(distance) is not int or not 0 <= distance <= MAX_SEPARATION:
            distance = _whole(distance, f"the separation {shorten(row)}", MAX_SEPARATION)
        yield u, v, distance


def _axes(is_geographic: bool) -> tuple[str, str]:
    return ("longitude", "latitude") if is_geographic else ("x", "y")


def _as_real(value: Any) -> Any:
    return float(value) if isinstance(value, Decimal) else value


def _sites(cells: list[dict[str, Any]]) -> Sites | None:
    """Where every cell has coordinates, they are kept for the map."""
    for is_geographic in (False, True):
        axes = _axes(is_geographic)
        if cells and all(
            isinstance(cell.get(a), numbers.Real | Decimal) for cell in cells for a in axes
        ):
            points = [
                check_point(_as_real(cell[axes[0]]), _as_real(cell[axes[1]]), is_geographic)
                for cell in cells
            ]
            floors = tuple(str(cell.get("floor", "")) for cell in cells)
            return Sites(np.array(points), is_geographic, floors if any(floors) else ())
    return None
