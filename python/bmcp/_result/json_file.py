"""The JSON result format, version 1. docs/formats.md describes it."""

import base64
import json
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from .._base.atomic import FilePath, atomic_file, write_lines
from .._base.errors import InputError, shorten
from .._read.tables.source import Source
from .outcome import Outcome

FORMAT = 1
_MAX_VALUES = 16_000_000  # each costs far more memory parsed than as text
_MAX_CONTAINERS = 3_000_000


def require_distinct_names(labels: Iterable[Hashable]) -> None:
    """Files hold labels as text, where 1 and "1" would become one vertex."""
    seen: set[str] = set()
    for name in map(str, labels):
        if name in seen:
            raise InputError(f"two vertices are both written as {shorten(name)}; rename one")
        seen.add(name)


def to_document(result: Outcome) -> dict[str, Any]:
    require_distinct_names(result.colors)
    document: dict[str, Any] = {
        "format": FORMAT,
        "status": result.status,
        "span": result.span,
        "lower_bound": result.lower_bound,
        "seconds": round(result.seconds, 3),
        "method": result.method,
        "max_span": result.max_span,
        "interrupted": result.interrupted,
        "lower_bound_source": result.lower_bound_source,
        "bottleneck": {str(label): price for label, price in result.bottleneck.items()},
        "colors": {str(label): list(colors) for label, colors in result.colors.items()},
        "history": [[round(seconds, 3), lower, span] for seconds, lower, span in result.history],
    }
    if certificate := result.certificate:
        if result._lrat is not None:
            certificate["lrat_base64"] = base64.b64encode(result._lrat).decode()
        document["certificate"] = certificate
    return document


def to_json(result: Outcome) -> str:
    return _dump(to_document(result))


def _dump(document: dict[str, Any]) -> str:
    """A line for each field: easy to skim, and still compact."""
    fields = (
        f"  {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}"
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(fields) + "\n}\n"


def write_document(document: dict[str, Any], path: FilePath) -> None:
    """An embedded LRAT proof moves to a file beside `path`, which is written first."""
    certificate = dict(document.get("certificate") or {})
    if "lrat_base64" in certificate:
        proof = Path(path).with_suffix(".lrat.gz")
        with atomic_file(proof) as file:
            file.write(base64.b64decode(certificate.pop("lrat_base64")))
        document = {**document, "certificate": {**certificate, "lrat_file": proof.name}}
    write_lines(path, [_dump(document)])


def read_document(source: Source) -> dict[str, Any]:
    """The fields of a result file. They are claims: nothing in them has been checked."""
    place, data = source.place, source.data
    if data.count(b",") > _MAX_VALUES or data.count(b"[") + data.count(b"{") > _MAX_CONTAINERS:
        raise place.error(0, "holds more values than any result within the limits could")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise place.error(0, f"the key {shorten(key)} appears twice")
            fields[key] = value
        return fields

    try:
        document = json.loads(source.text(), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise place.error(error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise place.error(0, "not a result: a number is too long or the nesting too deep") from None
    if not isinstance(document, dict) or "colors" not in document:
        raise place.error(0, 'not a result: it has no "colors"')
    if document.get("format", FORMAT) != FORMAT:
        found = shorten(document["format"])
        raise place.error(0, f"the result has format {found}; this bmcp reads format {FORMAT}")
    return document
