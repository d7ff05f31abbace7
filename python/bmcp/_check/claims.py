"""Whether a result's figures and its status agree with its plan and with each other."""

from collections.abc import Mapping
from typing import Any

from .._base.errors import shorten


def contradiction(claims: Mapping[str, Any], span: int) -> str | None:
    """A claim that the plan, whose span is `span`, or the other claims contradict."""
    if (stated := claims.get("span", span)) != span:
        return f"the span is claimed to be {shorten(stated)}, but the coloring has span {span}"
    lower, status = claims.get("lower_bound", 0), claims.get("status")
    if type(lower) is not int or not 0 <= lower <= span:
        return f"the lower bound {shorten(lower)} is false: the coloring has span {span}"
    if (max_span := claims.get("max_span")) is not None and type(max_span) is not int:
        return f"max_span must be an integer, not {shorten(max_span)}"
    if not _follows(status, span, claims.get("lower_bound"), max_span):
        return f"the status {shorten(status)} is false: the bounds are {lower} and {span}"
    return None


def _follows(status: Any, span: int, lower: int | None, max_span: int | None) -> bool:
    """What each status claims. "optimal" with no bound beside it claims the span as its bound."""
    fits = max_span is None or span <= max_span
    if status == "optimal":
        return fits and lower in (None, span)
    if status == "feasible":
        return fits
    if status == "infeasible":
        return max_span is not None and (lower or 0) > max_span
    return status in (None, "unknown")
