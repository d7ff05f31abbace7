"""The columns that the tables of cellular networks share."""

import numpy as np

from .._problem.graph import Ints
from .._read.records import Records
from .._read.tables.headings import Role
from .._read.tables.names import name_key
from .roster import Roster

_OF_CELL = "(?: (?:cell|sector))?(?: (?:id|name))?"
CELL = Role("cell", rf"(?:cell|sector|from|source|src|serving|server|victim){_OF_CELL}|name")
NEIGHBOUR = Role("neighbour", rf"(?:neighbou?r|nbr|ncell|to|target|dst){_OF_CELL}")
SITE = Role("site", "(?:site|bts|enb|enodeb|gnb|gnodeb|mast)(?: (?:id|name))?")


def cell_roster(table: Records) -> Roster:
    roster = Roster("cell")
    roster.add_rows(table, CELL)
    if not len(roster):
        raise table.place.error(0, "the table has no cells")
    return roster


def site_names(table: Records) -> list[str]:
    """Case and the spelling of numbers must not split a site, which would drop its rules."""
    return [name_key(site).casefold() for site in table.texts(SITE)]


def cell_pairs(table: Records, roster: Roster, other_role: Role) -> tuple[Ints, Ints]:
    """Return the two cells of each row. The caller must leave out those where they are one."""
    one, other = roster.numbers(table, CELL), roster.numbers(table, other_role)
    rows = np.flatnonzero(one == other).tolist()
    table.warn_of_rows(rows, f"not used: the cell is its own {other_role.word}")
    return one, other
