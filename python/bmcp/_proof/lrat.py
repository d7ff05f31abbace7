"""Checks an LRAT refutation whose lemmas all follow by unit propagation.

Each lemma lists the clauses that, with the lemma assumed false, become unit one after another
until one is empty. Every lemma is then implied by the formula, and so is the final empty one.
"""

import base64
import gzip
import io
import zlib
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from .._errors import shorten
from .basics import Deadline, Refusal

_MAX_LINE_BYTES = 2**23
_MAX_LIVE_SIZE = 12_000_000  # literals in the lemmas not yet deleted, plus 4 for each lemma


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


def refute_by_lrat(formula: Iterable[list[int]], packed: IO[bytes], deadline: Deadline) -> None:
    """Return only if the gzipped proof refutes `formula`, whose clauses have up to 3 literals."""
    inputs = array("i")
    for number, clause in enumerate(formula):
        if not clause:
            return
        inputs.extend((clause * 3)[:3])
        if number % 10_000 == 0:
            deadline.check()
    lemmas: dict[int, frozenset[int]] = {}
    newest = num_inputs = len(inputs) // 3
    live_size = line_number = 0
    try:
        proof = io.BufferedReader(gzip.GzipFile(fileobj=packed))
        while line := proof.readline(_MAX_LINE_BYTES):
            line_number += 1
            deadline.check()
            fields = line.split()
            if len(fields) < 3 or fields[-1] != b"0" or not line.endswith(b"\n"):
                raise ValueError
            if fields[1] == b"d":
                if len(fields) == 3:
                    raise ValueError  # it would cost time and say nothing
                live_size -= sum(len(lemmas.pop(int(field))) + 4 for field in fields[2:-1])
                continue
            numbers = list(map(int, fields))
            end = numbers.index(0, 1)
            lemma = frozenset(numbers[1:end])
            if numbers[0] <= newest:
                raise ValueError
            false = set(lemma)
            for hint in numbers[end + 1 : -1]:
                if 0 < hint <= num_inputs:
                    rest: Any = set(inputs[3 * hint - 3 : 3 * hint]) - false
                else:
                    rest = lemmas[hint] - false
                if len(rest) != 1:
                    break
                false.add(-next(iter(rest)))
            else:
                rest = True
            if rest:
                raise Refusal(f"line {line_number} of the proof does not follow from its hints")
            if not lemma:
                return
            newest = numbers[0]
            lemmas[newest] = lemma
            if (live_size := live_size + len(lemma) + 4) > _MAX_LIVE_SIZE:
                raise Refusal("the proof keeps more clauses than the memory limit allows")
    except KeyError:
        raise Refusal(f"line {line_number} of the proof names a clause that is not there") from None
    except ValueError:
        raise Refusal(f"line {line_number} of the proof is not valid LRAT") from None
    except (OSError, EOFError, zlib.error):
        raise Refusal("the proof is not intact gzip data") from None
    raise Refusal("the proof ends before the empty clause")
