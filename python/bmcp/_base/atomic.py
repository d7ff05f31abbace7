"""Writes a file whole or not at all, so that a killed run never leaves half of one."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

from .errors import InputError
from .notices import warn

FilePath = str | os.PathLike[str]


def _draft_for(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.tmp")


@contextmanager
def _reported(path: FilePath) -> Iterator[Path]:
    """The file behind `path`, with every failure to write it as an InputError."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not a regular file")
        yield target
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def require_writable(path: FilePath) -> None:
    with _reported(path) as target:
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        draft = _draft_for(target)
        draft.touch(exist_ok=False)
        draft.unlink()


@contextmanager
def atomic_file(path: FilePath) -> Iterator[IO[bytes]]:
    with _reported(path) as target:
        draft = _draft_for(target)
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def write_lines(path: FilePath, lines: Iterable[str]) -> None:
    with atomic_file(path) as file:
        file.writelines(line.encode(errors="backslashreplace") for line in lines)


def suffix_among(path: FilePath, suffixes: Iterable[str], what: str) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of {what}, not {type(path).__name__}")
    suffix, allowed = Path(path).suffix.lower(), tuple(suffixes)
    if suffix not in allowed:
        raise InputError(f"{path}: the name of {what} must end in {' or '.join(allowed)}")
    return suffix


def refuse_overwriting(output: FilePath, *inputs: str | None) -> None:
    for path in inputs:
        if path and os.path.realpath(path) == os.path.realpath(output):
            raise InputError(f"{output}: writing here would overwrite the input")


def set_aside(path: FilePath, write: Callable[[Path], None] | None = None) -> None:
    """Keep a result that is about to be replaced beside its file. By default it is copied."""
    path = Path(path)
    names = (path.with_suffix(f".earlier-{number}{path.suffix}") for number in count(1))
    aside = next(name for name in names if not name.exists())
    if write:
        write(aside)
    else:
        with atomic_file(aside) as copy, open(path, "rb") as original:
            shutil.copyfileobj(original, copy)
    warn(f"{path} held a result that this run cannot carry over; it is kept as {aside}")
