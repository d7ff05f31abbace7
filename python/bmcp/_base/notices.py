"""Warnings, which every user must see, and see once."""

import logging
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import shorten

_log = logging.getLogger("bmcp")
_muted = ContextVar("muted", default=False)
_MAX_NAMES = 12
_INNER_MODULES = ("bmcp.", "functools", "contextlib")  # frames that are not the caller's


class InputWarning(UserWarning):
    """Part of an input was not used, or could have been meant in another way."""


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Logs the message, and raises it as a warning unless the log is on screen already."""
    if _muted.get():
        return
    _log.warning("%s", message)
    was_silenced = _log.level > logging.WARNING
    if not was_silenced and not _log_is_on_screen():
        warnings.warn(message, category, stacklevel=_depth_of_caller())


def report_failure(what: str, error: Exception) -> None:
    """For a bug in one part of a run, which must not cost the user what the others find."""
    _log.debug("%s failed", what, exc_info=error)
    cause = f"{type(error).__name__}: {error}"
    warn(
        f"internal error in {what}, please report it ({cause}); the run goes on without it",
        RuntimeWarning,
    )


@contextmanager
def muted() -> Iterator[None]:
    """For a trial reading, whose warnings would mislead."""
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)


def listed(names: Iterable[object]) -> str:
    """Names as a message lists them."""
    quoted = [shorten(name) for name in names]
    more = f" and {len(quoted) - _MAX_NAMES:,} more" if len(quoted) > _MAX_NAMES else ""
    return ", ".join(quoted[:_MAX_NAMES]) + more


def _log_is_on_screen() -> bool:
    screens = (sys.stderr, sys.stdout, sys.__stderr__, sys.__stdout__)
    logger: logging.Logger | None = _log if _log.isEnabledFor(logging.WARNING) else None
    while logger:
        for handler in logger.handlers:
            if handler.level <= logging.WARNING and getattr(handler, "stream", _log) in screens:
                return True
        logger = logger.parent if logger.propagate else None
    return False


def _depth_of_caller() -> int:
    """The stack level, seen from `warn`, of the first line outside this package."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_INNER_MODULES):
        frame, depth = frame.f_back, depth + 1
    return depth
