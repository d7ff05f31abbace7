"""What the panels share."""

from collections.abc import Hashable
from typing import Any

from ..._problem.units import HERTZ_IN
from ..text import display_name

PLAIN, BOTTLENECK, NEW, BLOCKED, SHORT = "#3b6ea5", "#d95f02", "#1b9e77", "#dddddd", "#b2182b"
AS_TEXT = {"parse_math": False, "usetex": False}  # a name may hold a $


def short_name(label: Hashable) -> str:
    name = display_name(label)
    return name if len(name) <= 28 else name[:27] + "…"


def label_channels(axis: Any, unit: str | None, **ticks: int) -> None:
    """Put ticks on whole channels. Hertz are labelled in their unit."""
    from matplotlib.ticker import MaxNLocator

    hertz = HERTZ_IN[unit] if unit else 1
    axis.set_major_locator(MaxNLocator(integer=True, **ticks))
    axis.set_major_formatter(lambda tick, _: f"{tick / hertz:.15g}" if unit else f"{tick:.0f}")


def add_legend(axes: Any, markerscale: float = 1) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=6,
            markerscale=markerscale,
            frameon=False,
            borderpad=0,
            fontsize=9,
        )
