"""Turns a result file back into the fields of a result."""

import base64
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from .._base.atomic import FilePath
from .._base.errors import ColoringError, InputError, require_choice, shorten
from .._base.exact_json import exact_json
from .._base.limits import OBJECTIVES
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME
from .._problem.plan import FrozenDict, to_array
from .._problem.verify import verify_array
from .._read.reader import as_instance
from .._read.tables.source import Source
from .files import MAX_RESULT_BYTES, require_same_kind
from .json_file import read_document

_PLAIN_FIELDS = ("method", "max_span", "max_moves", "tolerate", "unit", "interrupted")


def stored_fields(path: FilePath, problem: Any) -> dict[str, Any]:
    source = Source(path, max_bytes=MAX_RESULT_BYTES)
    document = read_document(source)
    try:
        with source.place.blame(0):
            return _fields(document, problem, Path(path).parent)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OSError) as error:
        raise source.place.error(0, f"not a whole result: {shorten(error)}") from None


def _fields(document: dict[str, Any], problem: Any, folder: Path) -> dict[str, Any]:
    objective = BY_NAME[require_choice(document.get("objective", "span"), "objective", OBJECTIVES)]
    instance = None if problem is None else _instance_for(document, problem)
    labels = {str(label): label for label in instance.labels} if instance else {}

    def by_label(named: Any, convert: Any) -> FrozenDict[Hashable, Any] | None:
        if named is None:
            return None
        return FrozenDict((labels.get(name, name), convert(own)) for name, own in named.items())

    certificate, proof = dict(document.get("certificate") or {}), None
    if "lrat_file" in certificate:
        proof = (folder / Path(certificate.pop("lrat_file")).name).read_bytes()
    elif "lrat_base64" in certificate:
        proof = base64.b64decode(certificate.pop("lrat_base64"))
    has_no_plan = document["status"] == "infeasible" and document["colors"] is None
    is_beyond = (objective.enough(document.get("max_span")) or 2**62) < document["lower_bound"]
    return {
        **{name: document[name] for name in _PLAIN_FIELDS if name in document},
        "objective": objective.name,
        "span": document["span"],
        "lower_bound": document["lower_bound"],
        "lower_bound_source": document.get("lower_bound_source", "trivial"),
        "seconds": float(document["seconds"]),
        "colors": by_label(document["colors"], tuple),
        "current": by_label(document.get("current"), tuple),
        "bottleneck": by_label(document.get("bottleneck", {}), lambda own: own and float(own)),
        "history": tuple((float(t), low, high) for t, low, high in document.get("history", ())),
        "_value": None if objective.is_span else document["value"],
        "_certificate": exact_json(certificate) if certificate else None,
        "_lrat": proof,
        "_is_impossible": has_no_plan and not is_beyond,
        "_instance": instance,
    }


def _instance_for(document: dict[str, Any], problem: Any) -> Instance:
    objective, tolerate = BY_NAME[document.get("objective", "span")], document.get("tolerate")
    instance = as_instance(problem, objective.reads_costs(tolerate))
    require_same_kind(document.get("unit"), instance)
    instance = instance._posed(objective.uses_costs, tolerate)
    if document["colors"] is not None:
        try:
            partial = objective.is_partial
            verify_array(instance, to_array(instance, document["colors"], partial), partial)
        except ColoringError as error:
            raise InputError(f"its plan is not valid for this instance: {error}") from None
    return instance
