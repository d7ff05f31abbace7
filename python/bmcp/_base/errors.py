"""The errors that bad input raises, and the checks of arguments that raise them."""

import importlib
import math
import numbers
from collections.abc import Sequence
from types import ModuleType


class InputError(ValueError):
    """A file, an instance or an argument that cannot be used; the message says where and why."""


class ColoringError(InputError):
    """A coloring that misses a demand or breaks a separation."""


class MissingExtraError(InputError, ImportError):
    """The request needs an optional dependency that is not installed."""


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs the package {module.partition('.')[0]}; "
            f'in the bmcp source folder, run: pip install ".[{extra}]"'
        ) from error


def shorten(value: object) -> str:
    """A value as quoted in a message, which untrusted input must not flood."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    try:
        text = str(value) if isinstance(value, numbers.Number) else repr(value)
    except ValueError:  # it holds an integer that Python refuses to write
        return "a huge value"
    return text if len(text) <= 60 else text[:57] + "..."


def require_whole(value: object, what: str, lowest: int, highest: int) -> int:
    """`value` as an int, which it may also spell as 2.0."""
    if not isinstance(value, numbers.Real) or value != value:
        raise InputError(f"{what} must be a whole number, not {shorten(value)}")
    if value < lowest:
        rule = "must not be negative" if lowest == 0 else f"must be at least {lowest}"
        raise InputError(f"{what} {rule}, but is {shorten(value)}")
    if not value <= highest:
        raise InputError(f"{what} is {shorten(value)}, above the limit of {highest:,}")
    whole = math.floor(value)
    if whole != value:
        raise InputError(f"{what} must be a whole number, not the fraction {shorten(value)}")
    return int(whole)


def require_seconds(value: object, what: str = "the time limit") -> float:
    """A time limit, with None as no limit."""
    if value is None:
        return math.inf
    if not isinstance(value, numbers.Real) or value < 0 or value != value:
        raise InputError(f"{what} must be 0 or more seconds, not {shorten(value)}")
    return float(value) if value < 10**18 else math.inf


def require_choice(value: object, what: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {shorten(value)}; choose from {', '.join(choices)}")
    return value
