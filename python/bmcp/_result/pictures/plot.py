"""Lays out the figure: the plan, a map if the cells have coordinates, and the bounds over time."""

import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.atomic import FilePath, atomic_file, require_writable, suffix_among
from ..._base.errors import InputError, import_extra
from ..._problem.graph import Ints
from ..._problem.units import heading_with_unit
from ..maps import map_of_result
from ..outcome import Outcome
from ..presentation import Map, Presentation
from ..summary import verdict
from ..text import display_name
from .plan_panel import MAX_NAMED_ROWS, draw_plan, shown_cells
from .site_map import draw_floor
from .style import AS_TEXT, BOTTLENECK, PLAIN, add_legend, label_channels

_TALLEST = 200  # inches; a PNG cannot be much taller


def require_plottable(path: FilePath) -> str:
    """The picture format that `path` names, once it is clear that it can be written."""
    suffix = suffix_among(path, (".png", ".svg", ".pdf"), "a picture")
    _import_matplotlib()
    require_writable(path)
    return suffix[1:]


def _import_matplotlib() -> Any:
    """A Figure needs no backend, so an MPLBACKEND that is not installed must not stop it."""
    try:
        return import_extra("matplotlib.figure", "plot")
    except ValueError as error:
        if isinstance(error, InputError) or "MPLBACKEND" not in os.environ:
            raise
    for name in [name for name in sys.modules if name.partition(".")[0] == "matplotlib"]:
        del sys.modules[name]
    backend = os.environ.pop("MPLBACKEND")
    try:
        return import_extra("matplotlib.figure", "plot")
    finally:
        os.environ["MPLBACKEND"] = backend


def plot(result: Any, path: FilePath | None = None) -> Any:
    """Return a matplotlib Figure of a Result; with `path`, also save it as PNG, SVG or PDF."""
    if not isinstance(result, Outcome):
        raise InputError(f"expected a Result, not {type(result).__name__}")
    return _drawn(lambda: _figure_of(result), path)


def plot_map(chart: Map, shown: Presentation, path: FilePath) -> None:
    def draw() -> Any:
        floors, names = chart.by_floor(), [row[0] for row in shown.table.rows]
        figure, panels = _panels([_height_of_floor(floors)] * len(floors))
        figure.suptitle(display_name(shown.verdict[0]), fontsize=11, wrap=True, **AS_TEXT)
        for panel, (floor, rows) in zip(panels, floors.items(), strict=True):
            draw_floor(panel, chart, floor, rows, names)
        return figure

    _drawn(draw, path)


def _drawn(draw: Callable[[], Any], path: FilePath | None) -> Any:
    picture_format = None if path is None else require_plottable(path)
    _import_matplotlib()
    from matplotlib import rc_context

    # A user's settings may ask for LaTeX, which may be missing and would choke on names.
    with rc_context({"text.usetex": False}):
        figure = draw()
        if path is not None:
            with atomic_file(path) as file, warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")
                figure.savefig(file, format=picture_format)
    return figure


def _panels(heights: list[float]) -> tuple[Any, list[Any]]:
    size = 10, min(sum(heights) + 0.8, _TALLEST)
    figure = _import_matplotlib().Figure(figsize=size, dpi=110, layout="constrained")
    return figure, list(figure.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0])


def _height_of_floor(floors: dict[str, Ints]) -> float:
    return 4.0 if max(map(len, floors.values())) <= 30 else 6.5


def _figure_of(result: Outcome) -> Any:
    """A map takes the place of rows that would be too many to read."""
    count, instance = len(shown_cells(result)), result._instance
    has_rows = count <= MAX_NAMED_ROWS or instance is None or result.colors is None
    has_sites = instance is not None and instance._sites is not None
    chart = map_of_result(result) if has_sites or not has_rows else None
    floors = chart.by_floor() if chart else {}
    of_rows = max(1.6, 0.6 + min(0.22 * count, 2.5 + 0.1 * count, 15))
    figure, panels = _panels(
        [*[of_rows] * has_rows, *(_height_of_floor(floors) for _ in floors), 1.5]
    )
    if has_rows:
        draw_plan(panels[0], result)
    else:
        figure.suptitle(verdict(result), fontsize=10)
    for panel, (floor, rows) in zip(panels[has_rows:], floors.items(), strict=False):
        assert chart and instance
        tight = np.flatnonzero([label in result.bottleneck for label in instance.labels])
        draw_floor(panel, chart, floor, rows, list(instance.labels), tight)
    _draw_progress(panels[-1], result)
    return figure


def _draw_progress(axes: Any, result: Outcome) -> None:
    history = list(result.history)
    if result._is_span:  # a first bound of 1 would squeeze the rest into a sliver
        history = [entry for entry in history if entry[1] > 1] or history
    history.append((result.seconds, result.lower_bound, result.value))
    seconds, lower, values = zip(*history, strict=True)
    best = [float("nan" if value is None else value) for value in values]
    lower = tuple(map(float, lower))
    axes.step(seconds, best, where="post", color=PLAIN, label=f"best {result.objective}")
    axes.step(seconds, lower, where="post", color=BOTTLENECK, label="lower bound", linestyle="--")
    axes.fill_between(seconds, lower, best, step="post", color="gray", alpha=0.12)
    axes.set(xlabel="seconds", ylabel=heading_with_unit(result.objective, result._unit_of_value))
    axes.set_xlim(0, 1.01 * max(*seconds, 0.001))
    if isinstance(result.lower_bound, int):
        label_channels(axes.yaxis, result._unit_of_value, nbins=4, min_n_ticks=1)
    add_legend(axes)
