"""Chooses the sheets of a workbook that hold the separations and the demands."""

from collections.abc import Sequence
from typing import NamedTuple

from .._base.errors import shorten
from .._base.notices import listed
from .demands import is_demand_heading
from .tables.headings import DEMAND, FROM, LATITUDE, NAME, NEIGHBOUR, TO, X
from .tables.place import Place
from .tables.rows import Table, has_number


class Tables(NamedTuple):
    main: Table
    of_demands: Table | None


def choose_sheets(
    book: Place, sheets: list[Table], name: str | None, of_demands: Table | None
) -> Tables:
    """`name` is the main sheet and `of_demands` the demands, where the user has chosen them."""
    named = sheet_named(sheets, name)
    if name is not None and named is None:
        titles = listed(sheet.title for sheet in sheets)
        raise book.error(0, f"no sheet is named {shorten(name)}; it has {titles}")
    visible = [sheet for sheet in sheets if sheet.head and not sheet.is_hidden]
    usable = [sheet for sheet in visible if _holds_data(sheet) and sheet is not named]
    if of_demands is None and len(usable) + bool(named) > 1:
        of_demands = next(filter(_holds_demands, reversed(usable)), None)
    others = [sheet for sheet in usable or visible if sheet is not of_demands]
    main = named or min(others, key=_holds_demands, default=None)
    if main is None:
        raise book.error(0, "no visible sheet is left that holds any numbers (see --sheet)")
    reason = f"the separations come from the sheet {main.title!r} (--sheet names another)"
    _warn_of_others(sheets, (main, of_demands), reason)
    return Tables(main, of_demands)


def choose_demand_sheet(book: Place, sheets: list[Table]) -> Table:
    usable = [sheet for sheet in sheets if not sheet.is_hidden and _holds_data(sheet)]
    if not usable:
        raise book.error(0, "no visible sheet holds any numbers")
    chosen = next(filter(_holds_demands, usable), usable[0])
    _warn_of_others(sheets, (chosen,), f"the demands come from the sheet {chosen.title!r}")
    return chosen


def sheet_named(sheets: list[Table], name: object) -> Table | None:
    found = (sheet for sheet in sheets if sheet.title.lower() == str(name).lower())
    return None if name is None else next(found, None)


def _holds_data(table: Table) -> bool:
    return any(
        has_number(cells)
        or (is_demand_heading(cells) and len(table.head) > 1)
        or (FROM.is_in(cells) and TO.is_in(cells))
        or (NEIGHBOUR.is_in(cells) and NAME.is_in(cells))
        for _, cells in table.head
    )


def _holds_demands(table: Table) -> bool:
    """A matrix with a column of demands is mostly numbers; a demand table has few such columns."""
    head = [cells for _, cells in table.head]
    if DEMAND.matches(table.title.strip()):
        return True
    headings = [cells for cells in head if is_demand_heading(cells)]
    other_roles = (FROM, X, LATITUDE, NEIGHBOUR)
    if not headings or any(role.is_in(cells) for cells in head for role in other_roles):
        return False
    names_below = {cells[0] for cells in head if cells is not headings[0]} - {""}
    is_narrow = all(len([cell for cell in cells if cell]) <= 3 for cells in head)
    return is_narrow or (NAME.is_in(headings[0]) and names_below.isdisjoint(headings[0]))


def _warn_of_others(sheets: list[Table], used: Sequence[Table | None], reason: str) -> None:
    for sheet in sheets:
        if sheet.head and not any(sheet is other for other in used):
            sheet.place.warn(0, f"{'hidden, and ' * sheet.is_hidden}not used; {reason}")
