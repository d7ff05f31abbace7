"""The headings that the user has given a role, with --column ROLE=HEADING or `columns=`.

A choice holds for every table of one call: the instance, its demands and any plan.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ..._base.errors import InputError, shorten
from ..._base.limits import COLUMN_ROLES

_OTHER_NAMES = {"cell": "name", "neighbor": "neighbour", "frequency": "channel"}


@dataclass
class _Choice:
    roles: dict[str, set[str]] = field(default_factory=dict)  # by the key of a heading
    unseen: dict[tuple[str, str], str] = field(default_factory=dict)  # by role and key, as typed


_choice: ContextVar[_Choice | None] = ContextVar("columns", default=None)


def _key(heading: str) -> str:
    return " ".join(heading.casefold().split())


@contextmanager
def choosing(columns: Any, roles: Collection[str] = COLUMN_ROLES) -> Iterator[None]:
    """`columns` maps some of these roles to a heading, or to a list of them. None leaves an outer
    choice in force."""
    token = _choice.set(_choice.get() if columns is None else _checked(columns, roles))
    try:
        yield
    finally:
        _choice.reset(token)


def _checked(columns: Any, roles: Collection[str]) -> _Choice:
    if not isinstance(columns, Mapping):
        raise InputError(f"columns must map roles to headings, not {shorten(columns)}")
    choice = _Choice()
    for name, given in columns.items():
        role = str(name).strip().lower()
        role = role if role in roles else _OTHER_NAMES.get(role, role)
        if role not in roles:
            raise InputError(f"unknown role {shorten(name)}; choose from {', '.join(roles)}")
        for heading in given if isinstance(given, list | tuple) else [given]:
            if not isinstance(heading, str) or not heading.strip():
                raise InputError(f"the role {role} needs a heading, not {shorten(heading)}")
            choice.roles.setdefault(_key(heading), set()).add(role)
            choice.unseen[role, _key(heading)] = heading
    return choice


def has_chosen_role(heading: str) -> bool:
    choice = _choice.get()
    return choice is not None and _key(heading) in choice.roles


def is_chosen_as(role: str, heading: str) -> bool:
    choice = _choice.get()
    if choice is None or role not in choice.roles.get(_key(heading), ()):
        return False
    choice.unseen.pop((role, _key(heading)), None)
    return True


def require_choices_seen() -> None:
    """Call this once all tables are read. A mistyped heading must not pass in silence."""
    choice = _choice.get()
    for (role, _), heading in choice.unseen.items() if choice else ():
        raise InputError(
            f"--column {role}={heading}: no table that has the role {role} has a column "
            f"headed {shorten(heading)}"
        )


def flag_for(*roles: str) -> str:
    """Show how to choose the columns of these roles."""
    return f"{' '.join(f'--column {role}=HEADING' for role in roles)} (columns= in Python)"
