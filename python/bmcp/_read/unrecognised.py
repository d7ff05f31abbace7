"""The errors for a file that is in none of our formats."""

import re

from .._base.errors import InputError
from .._base.notices import listed
from .._problem.notation import is_number
from .given import Given
from .named_edges import LIST_MARKS
from .tables.chosen import flag_for
from .tables.headings import DEMAND, LATITUDE, LONGITUDE, NAME, X, Y
from .tables.rows import HEAD_ROWS, Table, cell_at, has_number, trimmed

_EDGES = "from,to,separation\nAsh,Elm,2"
_SITES = "name,x,y\nAsh,0,1.5"
_NEIGHBOURS = 'cell,neighbours\nAsh,"Elm, Oak"'
_MAX_COLUMNS_SHOWN = 8

_WCSP_START = re.compile(r"\s*([^\s,;]+) +([0-9]+) +([0-9]+) +[0-9]+ +[0-9]+ *\r?\n([0-9 ]+)\r?\n")
_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:')
# A network, or a matrix in brackets under some key.
_OUR_JSON = re.compile(rb'"(network|cells)"|":\s*\[\s*\[\s*[-0-9]')
# What a file is, and a pattern for its start. Parts of these files would pass for ours.
_FOREIGN = {
    "an XCSP3 model": r"\A\s*(<[?!][^>]*>\s*)*<instance\b",
    "a cost function network (.cfn)": r'\A[\s{]*"?problem"?[\s:]*\{[^}]*(mustbe|<[0-9])',
    "MiniZinc data for radio links": r"^\s*((hard|soft)ctr[xyk]|categories)\s*=\s*\[",
    "MiniZinc data with indices in its arrays": r"=\s*\[\|?\s*\w+\s*: +\w+\s*[,:]",
}


def refuse_foreign(given: Given) -> None:
    """Refuse, by name, the formats that users of other solvers are likely to bring."""
    name, start = given.name.lower().removesuffix(".gz"), given.start_after_comments
    found = [what for what, pattern in _FOREIGN.items() if re.search(pattern, start, re.MULTILINE)]
    if name.endswith((".wcsp", ".cfn")) or _is_wcsp(start):
        found.append("a weighted constraint problem (.wcsp or .cfn)")
    if _JSON_START.match(start) and not _OUR_JSON.search(given.source.data.replace(b"\0", b"")):
        found.append("JSON, but not network JSON")
    if found:
        raise _error(given.place.locate(0), f"this is {found[0]}, which bmcp does not read", _EDGES)


def _is_wcsp(start: str) -> bool:
    """Its first line has a name, the number of variables and the largest domain. The second has
    the size of each domain."""
    found = _WCSP_START.match(start)
    if not found or is_number(found[1]) or DEMAND.matches(found[1]):
        return False
    sizes = found[4].split()
    return str(len(sizes)) == found[2] and found[3] in sizes


def unrecognised(given: Given) -> InputError:
    """Say what the table holds, and show the kind of table that was most likely meant."""
    table = given.table
    heading, body = _heading_and_body(table)
    kinds = _kinds_of_columns(body)
    has_axis = any(role.is_in(heading) for role in (X, Y, LATITUDE, LONGITUDE))
    has_named_points = NAME.is_in(heading) and kinds.count("numbers") >= 2
    if given.reuse is not None or has_axis or has_named_points:
        return no_sites(table)
    example, advice = _EDGES, ""
    if "numbers" not in kinds and len({len(cells) for cells in body}) > 1:
        example = _NEIGHBOURS
    elif len(kinds) == 3 and kinds[2] == "text":
        advice = ". Beside a pair of cells, a third column must be their separation"
    elif kinds.count("numbers") > 1 and "text" in kinds[1:]:
        advice = ". In a matrix, the names of the cells belong in the first column"
    if "numbers" not in kinds or any(LIST_MARKS.search(text) for cells in body for text in cells):
        advice += ". If it is a neighbour list, give --format neighbours"
    if heading or "numbers" not in kinds:
        advice += f". If it lists pairs of cells, name its columns with {flag_for('from', 'to')}"
    cause = f"holds no instance in a format that bmcp reads: {_what_is_seen(table)}{advice}"
    return _error(table.place.locate(0), cause, example)


def no_sites(table: Table) -> InputError:
    heading, _ = _heading_and_body(table)
    missing, roles = "the columns x and y, or latitude and longitude", ["x", "y"]
    for present, partner in ((X, Y), (Y, X), (LATITUDE, LONGITUDE), (LONGITUDE, LATITUDE)):
        if present.is_in(heading):
            missing, roles = f"the column {partner.word}", [partner.word]
    seen = _what_is_seen(table)
    cause = f"as a table of sites, it lacks {missing}: {seen}. Give {flag_for(*roles)}"
    return _error(table.place.locate(0), cause, _SITES)


def _error(origin: str, cause: str, example: str) -> InputError:
    indented = example.replace("\n", "\n    ")
    return InputError(f"{origin}{cause}. A table like this would work:\n    {indented}")


def _heading_and_body(table: Table) -> tuple[list[str], list[list[str]]]:
    """The heading is the last row of words above the first row with a number."""
    rows = [trimmed(cells) for _, cells in table.head]
    start = next((at for at, cells in enumerate(rows) if has_number(cells)), 0)
    return rows[start - 1] if start else [], rows[start:]


def _kinds_of_columns(body: list[list[str]]) -> list[str]:
    kinds = []
    for column in range(max(map(len, body), default=0)):
        texts = [text for cells in body if (text := cell_at(cells, column))]
        kinds.append("numbers" if all(map(is_number, texts)) else "text")
    return kinds


def _what_is_seen(table: Table) -> str:
    heading, body = _heading_and_body(table)
    if not body:
        return "it has nothing but comments"
    kinds = _kinds_of_columns(body)
    shown = ", ".join(kinds[:_MAX_COLUMNS_SHOWN]) + ", ..." * (len(kinds) > _MAX_COLUMNS_SHOWN)
    rows = "many" if len(table.head) == HEAD_ROWS else len(body)
    seen = f"it has {rows} row{'s' * (rows != 1)} of {shown}"
    return f"{seen}, headed {listed(heading)}" if heading else f"{seen}, from {listed(body[0])}"
