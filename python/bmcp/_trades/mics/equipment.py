"""Reads the units of a show. A setting comes from the unit's row, or else from its model's row, a
flag or a default. Frequencies and spacings are in hertz."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from ..._base.errors import InputError, shorten
from ..._base.limits import MAX_FREQUENCY, MAX_SEPARATION
from ..._base.notices import warn
from ..._problem.channel_lists import as_channels, parse_channels
from ..._problem.channels import ChannelSet
from ..._problem.notation import Notation
from ..._problem.rules.intermod import PRODUCTS
from ..._problem.units import small_with_unit
from ..._read.records import Layout, Records
from ..._read.tables.headings import Role
from ..._read.tables.names import name_key
from ..roster import LOCKED, WAS, Roster, locks
from ..trade import counted

_OF_RANGE = "(?:(?:freq|frequency|range|tuning) )?(?:{0})(?: (?:freq|frequency))?"
NAME = Role("name", "(?:unit|device|mic|microphone|channel)(?: (?:name|id))|unit|device|mic|label")
COUNT = Role("count", "qty|quantity|number of units")
SPARES = Role("spares", "spare|backups?")
MIN = Role("min", _OF_RANGE.format("min|minimum|low|lowest|start|from"))
MAX = Role("max", _OF_RANGE.format("max|maximum|high|highest|stop|end|to"))
STEP = Role("step", "tuning step|step size|raster")
ALLOWED = Role("allowed", "allowed frequencies")
SPACING = Role("spacing", "(?:channel|carrier|min|minimum) spacing|separation")
PRODUCT_ROLES = tuple(Role(name.lower(), f"{name} spacing") for name in PRODUCTS)
FILTER = Role("filter", "filter width")
SOURCE = Role("source", "(?:im|imd|intermod) source")
ZONE = Role("zone", "rf zone")
FREQUENCY = Role("frequency", "freq|(?:current|assigned) (?:frequency|freq)")
ROLE = Role("role", "main/spare")
MODEL = Role("model", "model name")

IN_MHZ, IN_KHZ = (MIN, MAX, FILTER), (STEP, SPACING, *PRODUCT_ROLES)
MODELS = Layout((MODEL,), (SOURCE,), IN_KHZ, (ALLOWED,), (*IN_MHZ, ALLOWED))
UNITS = Layout(
    required=(NAME,),
    texts=(SOURCE, ZONE, LOCKED, ROLE, MODEL),
    numbers=(COUNT, SPARES, *IN_KHZ),
    lists=(ALLOWED,),
    frequencies=(*IN_MHZ, ALLOWED, FREQUENCY),
    outputs=(WAS,),
)

_MAX_UNITS = 3000  # every two of them have a separation
_DEFAULTS = {STEP: 25_000, SPACING: 350_000}
_DEFAULT_PRODUCTS = (100_000, 0, 0, 0, 50_000)
_LEAST_USUAL_SPACING = 1000  # a smaller one was most likely meant in MHz
_LOWEST_USUAL_FREQUENCY = 20 * 10**6  # and a lower one in GHz, or as a television channel

Settings = dict[Role, Any]  # only those that are given


@dataclass(frozen=True)
class Unit:
    row: int
    is_main: bool
    settings: Settings
    tuning: ChannelSet | None  # only a unit that stays where it is may have none
    zone: str  # one text for all its spellings
    frequency: int | None
    is_locked: bool

    @property
    def is_source(self) -> bool:
        return bool(self.settings.get(SOURCE, True))

    @property
    def products(self) -> tuple[int, ...]:
        return tuple(self.settings.get(role, 0) for role in PRODUCT_ROLES)


def flag_settings(given: Mapping[Role, Any]) -> Settings:
    settings: Settings = {}
    for role, value in given.items():
        if value is not None and role is ALLOWED:
            text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            settings[role] = as_channels(text, "--allowed", Notation("MHz"))
        elif value is not None:
            notation = Notation("kHz" if role in IN_KHZ else "MHz")
            settings[role] = notation.argument(value, f"--{role.word}", _limit(role))
    return settings


def _limit(role: Role) -> int:
    return MAX_FREQUENCY if role in (MIN, MAX, FREQUENCY) else MAX_SEPARATION


def hertz_in(table: Records, role: Role) -> list[int | None]:
    unit = table.unit(role) or ("kHz" if role in IN_KHZ else "MHz")
    read = partial(table.notation.channel, what=role.word, limit=_limit(role), unit=unit)
    values = table.values(role, read)
    least = _LEAST_USUAL_SPACING if role in (*IN_KHZ, FILTER) else _LOWEST_USUAL_FREQUENCY
    odd = [row for row, own in enumerate(values) if own and own < least]
    table.warn_of_rows(odd, f"this {role.word} is unusually small; a bare number is read as {unit}")
    return values


def _settings_by_row(table: Records) -> list[Settings]:
    unit = table.unit(ALLOWED)
    columns: dict[Role, list[Any]] = {role: hertz_in(table, role) for role in IN_MHZ + IN_KHZ}
    columns[SOURCE] = table.answers(SOURCE)
    columns[ALLOWED] = table.values(
        ALLOWED, lambda text: parse_channels(text, "allowed", table.notation, unit)
    )
    return [
        {role: own[row] for role, own in columns.items() if own[row] is not None}
        for row in range(len(table))
    ]


def _settings_of_models(units: Records, models: Records | None) -> list[Settings]:
    if models is None:
        return [{}] * len(units)
    if not units.has(MODEL):
        raise units.heading.lacks(MODEL.word)
    roster, settings = Roster("model"), _settings_by_row(models)
    roster.add_rows(models, MODEL)
    numbers = units.values(MODEL, roster.number)
    return [{} if number is None else settings[number] for number in numbers]


@cache
def _raster(lowest: int, highest: int, step: int) -> ChannelSet:
    return ChannelSet.of_runs([(lowest, highest, step)])


def _is_main(text: str) -> bool:
    if text.lower() not in ("main", "primary", "spare", "backup"):
        raise InputError(f"the role must be main or spare, not {shorten(text)}")
    return text.lower() in ("main", "primary")


class Equipment:
    def __init__(self, table: Records, models: Records | None, flags: Settings, is_audit: bool):
        self.roster, self.table = Roster("unit"), table
        self.units: list[Unit] = []
        self._flags, self._unused_flags = flags, set(flags)
        self._defaults_used: Counter[Role] = Counter()
        own, of_models = _settings_by_row(table), _settings_of_models(table, models)
        frequencies = hertz_in(table, FREQUENCY)
        locked = locks(table, frequencies, "frequency")
        zones = [name_key(zone).casefold() for zone in table.texts(ZONE)]
        counts, spares = table.wholes(COUNT, _MAX_UNITS), table.wholes(SPARES, _MAX_UNITS)
        roles = table.values(ROLE, _is_main)
        for row, name in enumerate(table.required_texts(NAME)):
            count = 1 if (given := counts[row]) is None else given
            with table.place.blame(table.lines[row]):
                settings = self._resolved(own[row], of_models[row])
                may_stay = (locked[row] or is_audit) and not (spares[row] and not is_audit)
                tuning = _tuning(settings, may_stay)
                is_main = roles[row] is not False
                unit = Unit(
                    row, is_main, settings, tuning, zones[row], frequencies[row], locked[row]
                )
                self._add(name, unit, count, spares[row] or 0)
        if not self.units:
            raise table.place.error(0, "the table has no units")
        self._warn_of_doubts(zones)

    def _resolved(self, own: Settings, of_model: Settings) -> Settings:
        """A list and a range are two ways to say one thing, so the nearer of them wins."""
        levels = (own, of_model, self._flags)
        nearest = next((level for level in levels if level.keys() & {MIN, MAX, ALLOWED}), {})
        overruled = {MIN, MAX} if ALLOWED in nearest else {ALLOWED}
        settings: Settings = {}
        for level in levels:
            for role in level.keys() - settings.keys() - (set() if level is nearest else overruled):
                settings[role] = level[role]
                if level is self._flags:
                    self._unused_flags.discard(role)
        defaults = {role: value for role, value in _DEFAULTS.items() if role not in settings}
        if MIN not in settings or ALLOWED in settings:
            defaults.pop(STEP, None)
        if settings.keys().isdisjoint(PRODUCT_ROLES):
            defaults.update(zip(PRODUCT_ROLES, _DEFAULT_PRODUCTS, strict=True))
        self._defaults_used.update(defaults.keys())
        return settings | defaults

    def _add(self, name: str, unit: Unit, count: int, spares: int) -> None:
        if unit.frequency is not None and count != 1:
            raise InputError(f"one frequency cannot serve a count of {count}; give each unit a row")
        if len(self.units) + count + spares > _MAX_UNITS:
            raise InputError(f"more than the limit of {_MAX_UNITS:,} units")
        spare = Unit(unit.row, False, unit.settings, unit.tuning, unit.zone, None, False)
        for number in range(1, count + 1):
            self.roster.add(name if count == 1 else f"{name} {number}")
        for number in range(1, spares + 1):
            self.roster.add(f"{name} spare {number}")
        self.units += [unit] * count + [spare] * spares

    def _warn_of_doubts(self, zones: list[str]) -> None:
        table, with_units = self.table, {unit.row for unit in self.units}
        table.warn_of_rows(sorted(set(range(len(table))) - with_units), "this row has no units")
        lists = [row for row, zone in enumerate(zones) if re.search("[,;+&/]", zone)]
        table.warn_of_rows(lists, "this is read as one zone; a unit cannot be in several")
        if any(zones):
            without = [row for row, zone in enumerate(zones) if not zone]
            table.warn_of_rows(
                without, "units without a zone share one, apart from all named zones"
            )
        for role in sorted(self._unused_flags, key=lambda role: role.word):
            warn(f"--{role.word} is not used: it is a default, and every row has its own")
        for role in (PRODUCT_ROLES[0], PRODUCT_ROLES[-1]):
            unset = sorted({unit.row for unit in self.units if role not in unit.settings})
            cause = f"{role.word.upper()} is off, since only other products have a spacing"
            table.warn_of_rows(unset, f"{cause}; give it one, or 0")
        if rows := self._defaults_used[PRODUCT_ROLES[0]]:
            warn(
                f"no spacing is given for any product in {counted(rows, 'row')}, so 2T3O is "
                "100 kHz and 3T3O is 50 kHz; the maker's own figures may differ"
            )

    def defaults(self) -> list[str]:
        return [
            f"default: --{role.word} {small_with_unit(value, 'MHz')}, in {counted(rows, 'row')}"
            for role, value in _DEFAULTS.items()
            if (rows := self._defaults_used[role])
        ]


def _tuning(settings: Settings, may_stay: bool) -> ChannelSet | None:
    lowest, highest = settings.get(MIN), settings.get(MAX)
    if lowest is not None and highest is not None and lowest > highest:
        raise InputError("its min is above its max")
    if (allowed := settings.get(ALLOWED)) is not None:
        within: ChannelSet = allowed & ChannelSet(((lowest or 0, highest or MAX_FREQUENCY),))
        if not within:
            raise InputError("none of its allowed frequencies lies between its min and its max")
        return within
    if lowest is None or highest is None:
        if may_stay and (lowest, highest) == (None, None):
            return None
        raise InputError(
            "it has no whole tuning range; give the columns min and max or allowed, the flags of "
            "those names, or --models. If a column holds them, give --column ROLE=HEADING"
        )
    if not settings[STEP]:
        raise InputError("its step must be more than 0")
    return _raster(lowest, highest, settings[STEP])
