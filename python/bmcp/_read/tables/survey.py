"""Finds out from the clear numbers of a table how its doubtful ones are meant.

Only what is read as a number may testify. A cell called 1.2, or a column of notes, says nothing
about the decimal mark.
"""

from collections import defaultdict
from collections.abc import Iterable

from ..._base.notices import muted
from ..._problem.channel_lists import survey_list
from ..._problem.notation import Notation, Quantity, Survey, digits_of, possible_marks
from . import headings
from .rows import Row, cell_at, has_number

_NAMES = (headings.NAME, headings.FROM, headings.TO, headings.NEIGHBOUR)
_LISTS = (*headings.LISTS, headings.CHANNEL, headings.DIFFERENCES)
_AXES = (headings.X, headings.Y, headings.LATITUDE, headings.LONGITUDE)
_MEASURES = (*_AXES, headings.SEPARATION, headings.WEIGHT, headings.COSITE, headings.DUPLEX)
KNOWN_ROLES = (*_NAMES, *_LISTS, *_MEASURES, *headings.COSTS, headings.DEMAND)


def survey_rows(rows: Iterable[Row], notation: Notation) -> Survey:
    """The numeric cells of a sheet show nothing of how its text was typed."""
    with muted():
        columns, names = _texts_by_heading(rows)
    survey = Survey()
    for heading, texts in columns.items():
        texts -= notation.stored
        if any(role.matches(heading) for role in _LISTS):
            numbers = [number for text in texts for number in survey_list(text, notation, survey)]
        elif any(role.matches(heading) for role in (*_MEASURES, *headings.COSTS)):
            numbers = list(texts)
        elif headings.DEMAND.matches(heading):
            numbers = [text for text in texts if not text.isdigit()]  # a count has no decimals
        else:
            is_matrix_column = not heading or heading in names
            numbers = list(texts - names) if is_matrix_column else []
        for quantity in _quantities_below(heading):
            for number in numbers:
                note_number(number, quantity, survey)
    return survey


def _quantities_below(heading: str) -> tuple[Quantity, ...]:
    if any(role.matches(heading) for role in _AXES):
        return (Quantity.COORDINATE,)
    if any(role.matches(heading) for role in headings.COSTS):
        return (Quantity.COST,)
    if any(role.matches(heading) for role in (*_LISTS, headings.SEPARATION)):
        return (Quantity.CHANNEL,)
    return Quantity.CHANNEL, Quantity.COST  # the numbers of a matrix can be either


def _texts_by_heading(rows: Iterable[Row]) -> tuple[dict[str, set[str]], set[str]]:
    """Return the texts below each heading, and those that may be the names of cells."""
    columns: dict[str, set[str]] = defaultdict(set)
    names: set[str] = set()
    heading: list[str] = []
    for _, written in rows:
        cells = [cell.strip() for cell in written]
        if not has_number(cells) and any(role.is_in(cells) for role in KNOWN_ROLES):
            heading = _with_assumed_weight(cells)
            continue
        may_be_edge = not heading and len(cells) == 3
        names.update(cells[: 2 if may_be_edge else 1])
        for column, cell in enumerate(cells):
            columns[cell_at(heading, column)].add(cell)
    return columns, names


def _with_assumed_weight(titles: list[str]) -> list[str]:
    """The third column of an edge list is read whatever its heading is."""
    filled = [title for title in titles if title]
    is_edges = len(filled) == 3 and headings.FROM.is_in(filled) and headings.TO.is_in(filled)
    unknown = [title for title in filled if not any(role.matches(title) for role in KNOWN_ROLES)]
    return [headings.WEIGHT.word if is_edges and title in unknown else title for title in titles]


def note_number(number: str, quantity: Quantity, survey: Survey) -> None:
    marks = possible_marks(digits_of(number))
    if len(marks) == 1:
        survey.marks.update(marks)
    elif number.isdigit() and len(number) <= 3 and number.strip("0"):
        survey.short_whole[quantity] = max(int(number), survey.short_whole.get(quantity, 0))
