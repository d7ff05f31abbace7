"""A *record* is the fields of a result file. In a batch, those of its run stand under "run"."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any

from .._problem.costs import Amount
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME, SPAN, Objective
from .._result.outcome import status_of

Record = dict[str, Any]

_BOUND_FIELDS = ("lower_bound", "lower_bound_source", "bottleneck", "certificate")


def empty_record(outcome: str, message: str = "") -> Record:
    """For a run that found no coloring."""
    run = {"outcome": outcome, "message": message, "peak_memory": None}
    fields = {"status": "unknown", "span": None, "lower_bound": 0, "seconds": 0.0, "colors": None}
    return {"format": 1, **fields, "run": run}


def value_of(record: Record) -> int | None:
    """Format 1 has only the span."""
    value: int | None = record.get("value", record["span"])
    return value


def bound_of(record: Record) -> Amount | float:
    """It is infinite if no plan exists."""
    is_impossible = record["status"] == "infeasible" and record["colors"] is None
    bound: Amount | float = math.inf if is_impossible else record["lower_bound"]
    return bound


def objective_of(fields: Mapping[str, Any]) -> Objective:
    """Return the objective of a record, or of a job's arguments. The span goes without saying."""
    return BY_NAME[fields.get("objective", SPAN.name)]


def unit_of_value(record: Record) -> str | None:
    return objective_of(record).unit_of_value(record.get("unit"))


def is_closed(record: Record) -> bool:
    return record["status"] in ("optimal", "infeasible")


def fingerprint(instance: Instance, question: Mapping[str, Any]) -> str:
    """It covers what the question leaves of the instance, and so no unused cost."""
    instance = instance._posed(objective_of(question).uses_costs, question.get("tolerate"))
    digest = hashlib.sha256(json.dumps([str(label) for label in instance.labels]).encode())
    arrays = [instance._graph.demands, instance._graph.cosite, instance._graph.edges]
    if rules := instance._rules:
        digest.update(repr((rules.palettes, [len(array) for array in rules.arrays])).encode())
        arrays += rules.arrays
    if costs := instance._costs:
        digest.update(repr((costs.places, [len(array) for array in costs.arrays])).encode())
        arrays += costs.arrays
    for array in arrays + ([] if instance._current is None else [instance._current]):
        digest.update(array.astype("<i8").tobytes())
    return digest.hexdigest()


def without_bound(record: Record) -> Record:
    kept = {key: value for key, value in record.items() if key not in _BOUND_FIELDS}
    return _with_status({**kept, "lower_bound": 0})


def merged(old: Record | None, new: Record) -> Record:
    """Return the better plan with the better bound. Both records must answer one question."""
    if old is None or (old["colors"] is None and not bound_of(old)):
        return new
    plan = min(new, old, key=_rank_of_plan)
    bound = max(new, old, key=lambda record: (bound_of(record), "certificate" in record))
    if bound_of(bound) == math.inf:
        return bound
    both = without_bound(plan) | {key: bound[key] for key in _BOUND_FIELDS if key in bound}
    both["seconds"] = new["seconds"] if is_closed(new) else max(new["seconds"], old["seconds"])
    return _with_status(both)


def _rank_of_plan(record: Record) -> tuple[bool, int, bool]:
    """Without a plan, a record that has a history says more than an empty one."""
    return value_of(record) is None, value_of(record) or 0, "history" not in record


def _with_status(record: Record) -> Record:
    limit = objective_of(record).enough(record.get("max_span"))
    return {**record, "status": status_of(value_of(record), record["lower_bound"], limit)}
