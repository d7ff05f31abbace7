"""Draws a plan and the two bounds over time."""

import warnings
from typing import Any

from .._base.atomic import FilePath, atomic_file, require_writable, suffix_among
from .._base.errors import InputError, import_extra
from .result import Result
from .summary import display_name, verdict

_PLAIN, _BOTTLENECK = "#3b6ea5", "#d95f02"
_MAX_NAMED_ROWS = 130


def require_plottable(path: FilePath) -> str:
    """The picture format that `path` names, once it is clear that it can be written."""
    suffix = suffix_among(path, (".png", ".svg", ".pdf"), "a picture")
    import_extra("matplotlib", "plot")
    require_writable(path)
    return suffix[1:]


def plot(result: Result, path: FilePath | None = None) -> Any:
    """Return a matplotlib Figure of the result; with `path`, also save it as PNG, SVG or PDF."""
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, not {type(result).__name__}")
    picture_format = None if path is None else require_plottable(path)
    plan_height = max(1.6, 0.6 + min(0.22 * len(result.colors), 2.5 + 0.1 * len(result.colors), 15))
    figure = import_extra("matplotlib.figure", "plot").Figure(
        figsize=(10, plan_height + 2.3), dpi=110, layout="constrained"
    )
    plan, progress = figure.subplots(2, height_ratios=(plan_height, 1.5))
    _draw_plan(plan, result)
    _draw_progress(progress, result)
    if path is not None:
        with atomic_file(path) as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(file, format=picture_format)
    return figure


def _draw_plan(axes: Any, result: Result) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.ticker import MaxNLocator

    labels = list(result.colors)
    half = max(0.42, result.span / 1500)  # a channel stays visible in a wide band
    corners = ((-half, -0.38), (half, -0.38), (half, 0.38), (-half, 0.38))
    for wanted, color, name in ((True, _BOTTLENECK, "bottleneck"), (False, _PLAIN, "other cells")):
        boxes = [
            [(channel + right, row + down) for right, down in corners]
            for row, label in enumerate(labels)
            if (label in result.bottleneck) == wanted
            for channel in result.colors[label]
        ]
        if boxes:
            marks = PolyCollection(boxes, facecolor=color, label=name, snap=False)
            marks.set_rasterized(len(boxes) > 20_000)
            axes.add_collection(marks)
    if axes.collections:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)

    rows = range(0, len(labels), 1 + max(0, len(labels) - 1) // _MAX_NAMED_ROWS)
    names = [display_name(labels[row]) for row in rows]
    names = [name if len(name) <= 28 else name[:27] + "…" for name in names]
    axes.set_yticks(
        rows, names, fontsize=9 if len(labels) <= 30 else 7, parse_math=False, usetex=False
    )
    for row, tick in zip(rows, axes.get_yticklabels(), strict=True):
        if labels[row] in result.bottleneck:
            tick.set(color=_BOTTLENECK, fontweight="bold")
            axes.axhspan(row - 0.5, row + 0.5, color=_BOTTLENECK, alpha=0.1, linewidth=0)
    axes.set(xlabel="channel", ylabel="cell", ylim=(max(len(labels), 1) - 0.4, -0.6))
    axes.set_xlim(0.8 - half, max(result.span, 1) + half + 0.2)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title(verdict(result), loc="left", fontsize=10)


def _draw_progress(axes: Any, result: Result) -> None:
    from matplotlib.ticker import MaxNLocator

    # The first entry's lower bound of 1 would squeeze everything else into a sliver.
    history = [entry for entry in result.history if entry[1] > 1] or list(result.history)
    history.append((result.seconds, result.lower_bound, result.span))
    seconds, lower, span = zip(*history, strict=True)
    axes.step(seconds, span, where="post", color=_PLAIN, label="best span")
    axes.step(seconds, lower, where="post", color=_BOTTLENECK, label="lower bound", linestyle="--")
    axes.fill_between(seconds, lower, span, step="post", color="gray", alpha=0.12)
    axes.set(xlabel="seconds", ylabel="span")
    axes.set_xlim(left=0)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)
