"""The JSON result formats. docs/formats.md describes them."""

import base64
import json
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from .._base.atomic import FilePath, atomic_file, write_lines
from .._base.errors import InputError, shorten
from .._base.exact_json import exact_json
from .._problem.objectives import BY_NAME
from .._problem.plan import Colors
from .._read.tables.json_text import parse_json
from .._read.tables.source import Source
from .outcome import Outcome

_OBJECTIVES_OF_FORMAT_3 = ("span", "changes", "unserved", "channels", "interference")
_MAX_VALUES = 16_000_000
_MAX_CONTAINERS = 3_000_000


def require_distinct_names(labels: Iterable[Hashable]) -> None:
    """Files hold labels as text, where 1 and "1" would become one vertex."""
    seen: set[str] = set()
    for name in map(str, labels):
        if name in seen:
            raise InputError(f"two vertices are both written as {shorten(name)}; rename one")
        seen.add(name)


def to_document(result: Outcome) -> dict[str, Any]:
    require_distinct_names(result.colors or result.bottleneck)
    has_rules = result._instance is not None and result._instance._rules is not None
    is_plain = result._is_span and result.colors is not None and not has_rules
    has_costs = BY_NAME[result.objective].uses_costs or result.tolerate is not None
    is_plain &= not has_costs
    is_of_format_4 = result.max_moves is not None or result.objective not in _OBJECTIVES_OF_FORMAT_3
    document: dict[str, Any] = {
        "format": 4 if is_of_format_4 else 3 if has_costs else 1 if is_plain else 2,
        "status": result.status,
        **({} if is_plain else {"objective": result.objective, "value": result.value}),
        "span": result.span,
        "lower_bound": result.lower_bound,
        "seconds": round(result.seconds, 3),
        "method": result.method,
        "max_span": result.max_span,
        "interrupted": result.interrupted,
        "lower_bound_source": result.lower_bound_source,
        "bottleneck": {str(label): price for label, price in result.bottleneck.items()},
        "colors": _by_name(result.colors),
        "history": [[round(seconds, 3), lower, span] for seconds, lower, span in result.history],
    }
    if result.tolerate is not None:
        document["tolerate"] = result.tolerate
    if result.max_moves is not None:
        document["max_moves"] = result.max_moves
    if result.unit is not None:
        document["unit"] = result.unit
    if result.current is not None:
        document["current"] = _by_name(result.current)
    if certificate := result.certificate:
        if result._lrat is not None:
            certificate["lrat_base64"] = base64.b64encode(result._lrat).decode()
        document["certificate"] = certificate
    return document


def _by_name(plan: Colors | None) -> dict[str, list[int]] | None:
    return None if plan is None else {str(label): list(colors) for label, colors in plan.items()}


def to_json(result: Outcome) -> str:
    return json_text(to_document(result))


def json_text(document: dict[str, Any]) -> str:
    """A line for each field: easy to skim, and still compact."""
    fields = (
        f"  {json.dumps(key)}: {exact_json(value, (',', ':'))}" for key, value in document.items()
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
    write_lines(path, [json_text(document)])


def read_document(source: Source) -> dict[str, Any]:
    """The fields of a result file. They are claims: nothing in them has been checked."""
    place, document = source.place, parse_json(source, _MAX_VALUES, _MAX_CONTAINERS)
    if not isinstance(document, dict) or "colors" not in document:
        raise place.error(0, 'not a result: it has no "colors"')
    if document.get("format", 1) not in (1, 2, 3, 4):
        found = shorten(document["format"])
        raise place.error(0, f"the result has format {found}; this bmcp reads formats 1 to 4")
    return document
