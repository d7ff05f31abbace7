"""What the panels share."""

from collections.abc import Hashable
from typing import Any

from ..summary import display_name

PLAIN, BOTTLENECK, NEW, BLOCKED, SHORT = "#3b6ea5", "#d95f02", "#1b9e77", "#dddddd", "#b2182b"
AS_TEXT = {"parse_math": False, "usetex": False}  # a name may hold a $


def short_name(label: Hashable) -> str:
    name = display_name(label)
    return name if len(name) <= 28 else name[:27] + "…"


def add_legend(axes: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=6,
            frameon=False,
            borderpad=0,
            fontsize=9,
        )
