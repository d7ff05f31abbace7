"""For the formats that spread an instance over several files of one folder."""

import os
from pathlib import Path

from .._base.errors import InputError
from .given import Given


def folder_of(given: Given) -> tuple[Path, str]:
    """The folder, and the name in lower case of the file in it that was given, if any."""
    path = Path(os.fspath(given.path))
    return (path, "") if os.path.isdir(path) else (path.parent, plain_name(path))


def plain_name(path: Path) -> str:
    return path.name.lower().removesuffix(".gz")


def files_in(folder: Path) -> dict[str, Path]:
    """By `plain_name`, since the names come in either case. Empty if it cannot be listed."""
    try:
        return {plain_name(path): path for path in sorted(folder.iterdir())}
    except (OSError, ValueError):
        return {}


def required_file(folder: Path, name: str) -> Path:
    if (path := files_in(folder).get(name.lower())) is None:
        raise InputError(f"{folder}: the file {name} is missing")
    return path
