"""Lays out the figure: the plan, a map if the cells have coordinates, and the bounds over time."""

import os
import sys
import warnings
from typing import Any

from ..._base.atomic import FilePath, atomic_file, require_writable, suffix_among
from ..._base.errors import InputError, import_extra
from ..._problem.units import heading_with_unit
from ..outcome import Outcome
from .plan_panel import draw_plan, shown_cells
from .site_map import draw_map
from .style import BOTTLENECK, PLAIN, add_legend, label_channels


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
    picture_format = None if path is None else require_plottable(path)
    _import_matplotlib()
    from matplotlib import rc_context

    # A user's settings may ask for LaTeX, which may be missing and would choke on names.
    with rc_context({"text.usetex": False}):
        figure = _figure_of(result)
        if path is not None:
            with atomic_file(path) as file, warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")
                figure.savefig(file, format=picture_format)
    return figure


def _figure_of(result: Outcome) -> Any:
    rows = len(shown_cells(result))
    has_map = result._instance is not None and result._instance._sites is not None
    heights = [max(1.6, 0.6 + min(0.22 * rows, 2.5 + 0.1 * rows, 15)), *[4.0] * has_map, 1.5]
    figure = _import_matplotlib().Figure(
        figsize=(10, sum(heights) + 0.8), dpi=110, layout="constrained"
    )
    panels = figure.subplots(len(heights), height_ratios=heights)
    draw_plan(panels[0], result)
    if has_map:
        draw_map(panels[1], result)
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
