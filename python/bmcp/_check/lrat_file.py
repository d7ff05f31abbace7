"""Finds and parses a gzipped LRAT proof. Whether its steps follow is for `lrat` to say."""

import base64
import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from .._base.errors import shorten
from .fields import LimitPassed, Refusal

_MAX_LINE_BYTES = 2**23


class Lemma(NamedTuple):
    line: int
    number: int
    literals: frozenset[int]
    hints: list[int]


class Deletion(NamedTuple):
    line: int
    numbers: list[int]


def open_proof(certificate: dict[str, Any], folder: Path | None) -> IO[bytes]:
    if isinstance(embedded := certificate.get("lrat_base64"), str):
        try:
            return io.BytesIO(base64.b64decode(embedded, validate=True))
        except ValueError:
            raise Refusal("the embedded proof is not base64") from None
    name = certificate.get("lrat_file")
    if not isinstance(name, str) or name in ("", ".", "..") or set(name) & set("/\\\0"):
        raise Refusal(f"the proof must be a plain file name, not {shorten(name)}")
    try:
        if folder is None or (folder / name).is_symlink() or not (folder / name).is_file():
            raise Refusal(f"the proof {shorten(name)} is not a regular file beside the result")
        return open(folder / name, "rb")
    except (OSError, ValueError):
        raise Refusal(f"the proof {shorten(name)} cannot be read") from None


def read_steps(packed: IO[bytes]) -> Iterator[Lemma | Deletion]:
    line = 0
    try:
        proof = io.BufferedReader(gzip.GzipFile(fileobj=packed))
        while text := proof.readline(_MAX_LINE_BYTES):
            line += 1
            if len(text) == _MAX_LINE_BYTES:
                raise LimitPassed(f"line {line} of the proof is longer than the limit")
            yield _parse(text, line)
    except ValueError:
        raise Refusal(f"line {line} of the proof is not valid LRAT") from None
    except (OSError, EOFError, zlib.error):
        raise Refusal("the proof is not intact gzip data") from None


def _parse(text: bytes, line: int) -> Lemma | Deletion:
    """Read `NUMBER LITERALS 0 HINTS 0` or `NUMBER d NUMBERS 0`. Anything else raises ValueError."""
    fields = text.split()
    if len(fields) < 3 or fields[-1] != b"0" or not text.endswith(b"\n"):
        raise ValueError
    if fields[1] == b"d":
        if len(fields) == 3:
            raise ValueError  # it would cost time and say nothing
        return Deletion(line, list(map(int, fields[2:-1])))
    numbers = list(map(int, fields))
    end = numbers.index(0, 1)
    return Lemma(line, numbers[0], frozenset(numbers[1:end]), numbers[end + 1 : -1])
