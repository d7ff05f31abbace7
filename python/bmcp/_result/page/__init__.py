"""Writes a presentation as one HTML file, which fetches nothing.

The template escapes every value. The style and the script are ours alone, and the script reads its
data as text from the markup, so nothing that a user wrote is ever run.
"""

from functools import cache
from importlib.resources import files
from typing import Any

from ..._base.atomic import FilePath, write_lines
from ..presentation import Map, Presentation, Spectrum, cell_text
from .drawing import floor_drawings, spectrum_drawing

_ROWS_AT_FIRST = 200  # a browser takes a second to lay out thousands
_MOST_VIOLATIONS = 5000


@cache
def _template() -> Any:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_resource("page.html"))


def _resource(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def write_page(
    path: FilePath, shown: Presentation, chart: Map | None, spectrum: Spectrum | None
) -> None:
    headings, rows, width = shown.table
    texts = [[cell_text(value) for value in row[:width]] for row in rows]
    names = [row[0] for row in texts]
    floors = floor_drawings(chart) if chart else []
    page = _template().render(
        shown=shown,
        figures=[[cell_text(value) for value in row] for row in shown.figure_rows()],
        violations=shown.violations[:_MOST_VIOLATIONS],
        headings=headings[:width],
        rows=texts,
        names=names,
        moved=shown.moved,
        rows_at_first=_ROWS_AT_FIRST,
        chart=chart,
        floors=floors,
        unplaced=len(rows) - sum(len(floor.marks) for floor in floors),
        spectrum=spectrum and spectrum_drawing(spectrum),
        style=_resource("page.css"),
        script=_resource("page.js"),
    )
    write_lines(path, [page])
