"""The table of a coordinated show. It repeats every setting, so that it reads back by itself."""

from decimal import Decimal
from typing import Any

from ..._problem.channels import ChannelSet
from ..._problem.units import digits_in_unit
from ..._result.presentation import PlanTable
from ..roster import carried_columns
from ..trade import Plan
from . import equipment as columns
from .equipment import Equipment


def show_table(equipment: Equipment, plan: Plan, was: Plan | None) -> PlanTable:
    units = equipment.units
    shown: dict[str, list[Any]] = {
        "name": list(equipment.roster.labels),
        "role": ["main" if unit.is_main else "spare" for unit in units],
        "frequency (MHz)": list(map(_frequency, plan)),
    }
    if was is not None:
        shown["was (MHz)"] = list(map(_frequency, was))
    for title, by_row in carried_columns(equipment.table, (columns.ZONE, columns.MODEL)).items():
        shown.setdefault(title, [by_row[unit.row] for unit in units])
    more: dict[str, list[Any]] = {}
    for role in (columns.MIN, columns.MAX, *columns.IN_KHZ, columns.FILTER):
        scale = "kHz" if role in columns.IN_KHZ else "MHz"
        title = role.word.upper() if role in columns.PRODUCT_ROLES else role.word
        more[f"{title} ({scale})"] = [in_unit(unit.settings.get(role), scale) for unit in units]
    more["allowed (MHz)"] = [_list_text(unit.settings.get(columns.ALLOWED)) for unit in units]
    more["source"] = ["yes" if unit.is_source else "no" for unit in units]
    more["locked"] = ["yes" if unit.is_locked else None for unit in units]
    filled = {title: cells for title, cells in more.items() if set(cells) != {None}}
    return PlanTable.of(shown, filled)


def in_unit(hertz: int | None, unit: str) -> Decimal | None:
    return None if hertz is None else Decimal(digits_in_unit(hertz, unit))


def _frequency(channels: list[int]) -> Decimal | None:
    """Coordinators read three decimals, even where the last are 0."""
    return Decimal(digits_in_unit(channels[0], "MHz")) + Decimal("0.000") if channels else None


def _list_text(channels: ChannelSet | None) -> str | None:
    """Evenly spaced frequencies become one range with its step."""
    runs: list[list[int]] = []
    for first, last, step in sorted(channels.runs()) if channels else ():
        if runs and first == last and _continues(runs[-1], first):
            runs[-1][1:] = first, first - runs[-1][1]
        else:
            runs.append([first, last, step])
    texts = ([digits_in_unit(number, "MHz") for number in run] for run in runs)
    return " ".join(a if a == b else f"{a}-{b}/{step}" for a, b, step in texts) or None


def _continues(run: list[int], frequency: int) -> bool:
    first, last, step = run
    return frequency > last and (first == last or frequency - last == step)
