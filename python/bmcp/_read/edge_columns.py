"""Chooses the columns of an edge list by their headings.

Unless costs are asked for, a table that can be read as hard separations keeps that meaning, and a
column that looks like costs gets a warning.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from .._base.errors import shorten
from .._base.notices import muted
from .._problem.edge_costs import COST_HINT, CostFields
from .._problem.notation import is_number, rough_value
from .demands import is_demand_heading
from .tables import headings
from .tables.chosen import has_chosen_role
from .tables.headings import FROM, SEPARATION, TO, Heading, length_unit, require_cost_title
from .tables.rows import Table, cell_at

COST_ROLES = (headings.COST, headings.CO_CHANNEL, headings.ADJACENT_CHANNEL)
_OF_GEPHI = ("type", "id", "label", "timeset")  # it adds these columns to every edge list


@dataclass(frozen=True)
class Columns:
    heading: Heading
    first: int
    second: int
    separation: int | None
    duplex: int | None = None
    separation_unit: str | None = None
    duplex_unit: str | None = None
    costs: CostFields[int] = field(default_factory=CostFields)
    differences: int | None = None


def headed_columns(table: Table, heading: Heading, wants_costs: bool) -> Columns:
    duplex, separation = heading.take(headings.DUPLEX), heading.take(SEPARATION)
    differences = heading.take(headings.DIFFERENCES)
    has_rules = duplex is not None or differences is not None
    first, second = _ends(heading)
    costs: CostFields[int] = CostFields()
    if wants_costs or differences is not None or _has_plain_costs(table, heading, separation):
        costs = CostFields(*map(heading.take, COST_ROLES))
    if differences is not None and not costs.in_use():
        costs = CostFields(soft=heading.take(headings.WEIGHT))
    if wants_costs and not costs.in_use():
        co = heading.take(headings.INTERFERENCE)
        if co is None and separation is None:
            co = _column_of_numbers(heading, has_rules, "interference")
        costs = CostFields(co=co)
    for column in costs.in_use():
        require_cost_title(heading.place, heading.line, heading.cells[column])
    if separation is None and not costs.in_use():
        separation = _unnamed_separation(heading, has_rules)
    has_unused_costs = any(_looks_like_costs(heading.cells[i]) for i in heading.free())
    hint = f"; to use costs, {COST_HINT}" if has_unused_costs else ""
    if wants_costs:
        hint = "" if costs.in_use() else "; to make the separations soft, head their costs 'cost'"
    heading.warn_of_unused(hint)
    units = heading.unit_of(separation), heading.unit_of(duplex)
    return Columns(heading, first, second, separation, duplex, *units, costs, differences)


def _ends(heading: Heading) -> tuple[int, int]:
    """An end without a known heading is the first column that is left."""
    first, second = heading.take(FROM), heading.take(TO)
    if second is None and sum(map(headings.NEIGHBOUR.matches, heading.cells)) == 1:
        second = heading.take(headings.NEIGHBOUR)
    if first is None and second is not None:
        first = heading.take(headings.NAME)

    def by_position(role: str, letter: str) -> int:
        for column in heading.free():
            title = heading.cells[column]
            if title.lower() == letter:
                return heading.take_column(column)
            is_numbers = _looks_like_costs(title) or headings.WEIGHT.matches(title)
            if not is_numbers and not has_chosen_role(title):
                return heading.assume(role, column)
        raise heading.lacks(role)

    first = by_position("from", "u") if first is None else first
    return first, by_position("to", "v") if second is None else second


def _looks_like_costs(title: str) -> bool:
    return any(role.matches(title) for role in headings.COSTS)


def _has_plain_costs(table: Table, heading: Heading, separation: int | None) -> bool:
    """Whether the table has costs, and using them changes nothing that it could mean without."""
    free = heading.free()
    named = [i for i in free if any(role.matches(heading.cells[i]) for role in COST_ROLES)]
    if not named or any(has_chosen_role(heading.cells[i]) for i in named):
        return bool(named)

    def is_all(test: Callable[[str], bool]) -> bool:
        return all(map(test, set(_texts(table, heading.line, named[0])) - {""}))

    if separation is not None:
        # Every other objective reads a soft separation as hard, unless it costs nothing.
        is_soft = len(named) == 1 and headings.COST.matches(heading.cells[named[0]])
        return is_soft and is_all(lambda text: is_number(text) and rough_value(text) > 0)
    if any(headings.WEIGHT.matches(heading.cells[i]) for i in free):
        return False
    return len(named) > 1 or not is_all(lambda text: is_number(text) and not rough_value(text) % 1)


def _texts(table: Table, heading_line: int, column: int) -> Iterator[str]:
    with muted():
        for line, cells in table.rows():
            if line > heading_line:
                text = cell_at(cells, column)
                if not text[:1].isdigit() and is_demand_heading(cells):
                    return
                yield text


def _unnamed_separation(heading: Heading, has_rules: bool) -> int | None:
    place, line = heading.place, heading.line
    column = _column_of_numbers(heading, has_rules, "separation")
    if column is None and not has_rules:
        place.warn(line, "there is no column 'separation'; every separation is 1")
    elif column is not None and _looks_like_costs(title := heading.cells[column]):
        place.warn(line, f"if the numbers under {shorten(title)} are costs, {COST_HINT}")
    return column


def _column_of_numbers(heading: Heading, has_rules: bool, role: str) -> int | None:
    """Take the weight, or else the only column that is left."""
    if (weight := heading.take(headings.WEIGHT)) is not None:
        return heading.assume(role, weight) if role == "separation" else weight
    others = [i for i in heading.free() if heading.cells[i].lower() not in _OF_GEPHI]
    has_length = any(length_unit(heading.cells[i]) for i in others)
    if len(others) == 1 and not has_length and not headings.DIFFERENCES.is_in(heading.cells):
        return heading.assume(role, others[0])
    if not others or has_rules:
        return None
    advice = ". A length is not a separation in channels; for sites on a map, see --reuse"
    raise heading.lacks(role, advice=advice * has_length)
