"""Reads a plan from a table. It has a row for each channel, as our CSV has, or a row for each
cell, with its channels in one list or in a column each."""

import re
from collections.abc import Iterator

from .._base.errors import InputError, shorten
from .._base.limits import MAX_CHANNELS, MAX_COLOR
from .._base.notices import listed
from .._problem.instance import Instance
from .._read.cost259.model import BCCH, TCH
from .._read.tables.chosen import flag_for
from .._read.tables.delimited import text_table
from .._read.tables.headings import CHANNEL, NAME, Heading, Role
from .._read.tables.names import name_key, plain_text
from .._read.tables.place import Place
from .._read.tables.rows import Row, Table, cell_at, has_number, skip_titles
from .._read.tables.source import Source
from .._read.tables.workbook import is_workbook, workbook_tables
from .csv_file import guarded
from .objectives import VIEWS
from .objectives.interference import LOADS_SHEET
from .workbook_file import PLAN_SHEET, sheet_text

_OWN_SHEETS = (PLAN_SHEET, "summary", LOADS_SHEET, *VIEWS)
_FAMILIES = (
    ("gsm", ".*(bcch|tch)|trx"),
    ("channel", "ch"),
    ("frequency", "f"),
    ("carrier", "carrier"),
)
_PADDING = "a 0 in a later column is read as the channel 0; leave the cell empty if it has none"
_LOAD = Role("load", "load")  # `to_frame` adds this column
_BCCH = re.compile("bcch", re.IGNORECASE)
_LOST_ROLE = "a cell's channels count alike here, so the new plan does not say which is the BCCH"
_WHOLE_WITH_DECIMAL_COMMA = re.compile("[0-9]+,00?")


def read_plan(source: Source, instance: Instance, allow_unknown: bool) -> dict[str, list[int]]:
    """Return the channels of each cell, keyed by its label as text."""
    table = _plan_sheet(source) if is_workbook(source) else text_table(source, verbatim=True)
    place, rows = table.place, table.rows()
    heading = _find_heading(place, rows)
    name_column = heading.take(NAME)
    units = {column: heading.unit_of(column) for column in _channel_columns(heading)}
    heading.take_all(_LOAD)
    heading.warn_of_unused()
    heading.check_widths(body := list(rows))
    known = _spellings(instance, is_workbook(source))
    parts = {at: BCCH if _BCCH.search(heading.cells[at]) else TCH for at in units}
    has_roles = BCCH in parts.values()
    is_split = has_roles and any(name.endswith(BCCH) for name in known)
    if allow_unknown and len(units) > 1 and has_roles and not is_split:
        place.warn(heading.line, _LOST_ROLE)
    colors: dict[str, list[int]] = {}
    numbers: dict[tuple[str, int], list[int]] = {}  # a large plan repeats a few hundred of these
    first_column = min(units, default=0)
    for line, cells in body:
        if len(cells) > len(units) + 1:
            heading.check_unnamed(line, [cell.strip() for cell in cells])
        written = cell_at(cells, name_column)
        names = [written + part for part in (BCCH, TCH)] if is_split else [written]
        found = [known.get(own) or known.get(name_key(own.strip())) for own in names]
        if found[0] is None and not (allow_unknown and written.strip()):
            raise place.error(line, f"unknown vertex {shorten(written)}")
        colors.setdefault(found[0] or names[0], [])
        for column, unit in units.items():
            if column >= len(cells):
                break
            text = cells[column]
            if (channels := numbers.get((text, column))) is None:
                channels = _channels(place, line, plain_text(text).strip(), unit)
                if text.isdigit():
                    numbers[text, column] = channels
            if channels == [0] and column != first_column:
                place.notation.warn_once("padding", _PADDING)
            if channels:
                at = int(is_split and parts[column] == TCH)
                colors.setdefault(found[at] or names[at], []).extend(channels)
    return colors


def _channel_columns(heading: Heading) -> list[int]:
    """Choose one family of columns, such as bcch, tch1 and tch2. Another family may well give the
    same channels in other terms, or count them."""
    if chosen := [at for at in heading.free() if CHANNEL.is_chosen(heading.cells[at])]:
        return list(map(heading.take_column, chosen))
    families: dict[str, list[int]] = {}
    for column in heading.free():
        if CHANNEL.matches(title := heading.cells[column].lower()):
            family = next((name for name, start in _FAMILIES if re.match(start, title)), "other")
            families.setdefault(family, []).append(column)
    preferred = "frequency" if heading.place.unit else "channel"
    if preferred in families and "gsm" not in families:
        families = {preferred: families[preferred]}
    if len(families) > 1:
        titles = listed(heading.cells[columns[0]] for columns in families.values())
        cause = f"the columns {titles} could each hold the plan; choose with {flag_for('channel')}"
        raise heading.place.error(heading.line, cause)
    return [heading.take_column(column) for columns in families.values() for column in columns]


def _is_heading(cells: list[str]) -> bool:
    cells = [plain_text(cell).strip() for cell in cells]
    return NAME.is_in(cells) and CHANNEL.is_in(cells)


def _plan_sheet(source: Source) -> Table:
    sheets = workbook_tables(source, strip=False)
    plans = [
        s for s in sheets if not s.is_hidden and any(_is_heading(cells) for _, cells in s.head)
    ]
    chosen = next((sheet for sheet in plans if sheet.title == PLAN_SHEET), (plans or sheets)[0])
    if not plans:
        raise _no_heading(chosen.place, chosen.head)
    for sheet in sheets:
        if sheet is not chosen and sheet.head and sheet.title not in _OWN_SHEETS:
            sheet.place.warn(0, f"not used; the plan comes from the sheet {chosen.title!r}")
    return chosen


def _find_heading(place: Place, rows: Iterator[Row]) -> Heading:
    titles: list[Row] = []
    for line, cells in rows:
        if _is_heading(cells):
            skip_titles(place, titles)
            return Heading(place, line, [plain_text(cell).strip() for cell in cells])
        titles.append((line, cells))
        if len(titles) > 100:
            break
    raise _no_heading(place, titles)


def _no_heading(place: Place, rows: list[Row]) -> InputError:
    """Take the first row of several words for the heading that was meant."""
    for line, written in rows:
        cells = [cell.strip() for cell in written]
        if sum(map(bool, cells)) > 1 and not has_number(cells):
            roles = {"cell": NAME, "channel": CHANNEL}
            missing = [word for word, role in roles.items() if not role.is_in(cells)]
            advice = "; as it is, this is not a result" * (len(missing) != 1)
            return Heading(place, line, cells).lacks(*missing or roles, advice=advice)
    return place.error(0, "not a result: expected JSON, or a table headed cell,channel")


def _spellings(instance: Instance, in_workbook: bool) -> dict[str, str]:
    """Exact spellings come last, so that they win over what a spreadsheet may make of a name."""
    names = [str(label) for label in instance.labels]
    known = {name_key(name.strip()): name for name in names}
    known.update((name, name) for name in names)
    known.update((sheet_text(name) if in_workbook else str(guarded(name)), name) for name in names)
    return known


def _channels(place: Place, line: int, text: str, unit: str | None) -> list[int]:
    if text in ("", "-"):
        return []
    is_one_number = text.isdigit() or _WHOLE_WITH_DECIMAL_COMMA.fullmatch(text) or text[0] == "-"
    if is_one_number and text not in place.notation.shown_in_groups:
        with place.blame(line):
            return [place.notation.channel(text, "channel", MAX_COLOR, unit)]
    channels = place.channels(line, text, "the plan", unit)
    runs = [range(first, last + 1, step) for first, last, step in channels.runs()]
    if sum(map(len, runs)) > MAX_CHANNELS:
        raise place.error(line, f"more than the limit of {MAX_CHANNELS:,} channels")
    return [channel for run in runs for channel in run]
