"""Turns the state of a run into a Result, whose plan has passed the verifier."""

import time
from dataclasses import replace

import numpy as np

from .._base.errors import ColoringError
from .._problem.costs import Amount
from .._problem.graph import Graph, Ints
from .._problem.grid import Grid
from .._problem.instance import Instance
from .._problem.plan import Colors, FrozenDict, label_colors
from .._problem.rules.duplex import Duplex
from .._problem.verify import verify_array
from .._result.outcome import DearPart
from .._result.result import Result
from .arguments import fault_of_current_plan, valid_current_plan
from .certify.writer import certificate_text
from .state.evidence import INFINITE, Evidence
from .state.incumbent import Snapshot
from .state.request import Request


class Reporter:
    def __init__(
        self, instance: Instance, request: Request, method: str, certify: bool, started: float
    ) -> None:
        self._instance, self._request, self._method = instance, request, method
        self._certify, self._started = certify, started
        self._verified: tuple[Ints, int, Colors] | None = None
        has_current = request.objective.needs_current or len(request.current)
        self._current = _by_label(instance, request.current) if has_current else None
        on_air = valid_current_plan(instance, request)
        self._current_value = None if on_air is None else self._value_of(on_air)
        is_unvalued = has_current and request.objective.uses_costs and on_air is None
        self._current_fault = fault_of_current_plan(instance, request) if is_unvalued else None

    def _value_of(self, coloring: Ints) -> Amount:
        request = self._request
        return request.amount(request.objective.value_of(self._instance._graph, coloring, request))

    def result(self, snapshot: Snapshot, remark: str | None = None) -> Result:
        """With `certify`, it claims no more than its certificate proves."""
        instance, request = self._instance, self._request
        evidence = snapshot.checkable if self._certify else snapshot.evidence
        span, colors = (
            (None, None) if snapshot.coloring is None else self._verify(snapshot.coloring)
        )
        if snapshot.evidence.lower_bound > snapshot.value:
            raise RuntimeError("internal error, please report it: the bound exceeds a plan")
        amount = request.amount
        is_impossible = evidence.lower_bound == INFINITE
        history = tuple(
            (t, amount(lower), None if value == INFINITE else amount(value))
            for t, lower, value in snapshot.history
            if lower < INFINITE
        )
        labels = [instance.labels[v] for v in evidence.vertices]
        scale = self._price_scale(evidence)
        prices = [price and price * scale for price in evidence.prices or [None] * len(labels)]
        result = Result(
            span=span,
            lower_bound=max((entry[1] for entry in history), default=0)
            if is_impossible
            else amount(evidence.lower_bound),
            colors=colors,
            seconds=time.monotonic() - self._started,
            method=self._method,
            max_span=request.max_span,
            lower_bound_source=evidence.source,
            bottleneck=FrozenDict(zip(labels, prices, strict=True)),
            history=history,
            objective=request.objective.name,
            current=self._current,
            unit=instance.unit,
            _value=None if colors is None or request.objective.is_span else amount(snapshot.value),
            tolerate=request.tolerate,
            max_moves=request.max_moves,
            _current_value=self._current_value,
            _current_fault=self._current_fault,
            _parts=self._dear_parts(evidence),
            _is_impossible=is_impossible,
            _is_minimal=snapshot.is_minimal and evidence is snapshot.evidence,
            _remark=(self._broken_rule(evidence) if is_impossible else None) or remark,
            _instance=instance,
        )
        if not self._certify:
            return result
        text = certificate_text(instance, evidence, snapshot.evidence.lower_bound, amount)
        return replace(result, _certificate=text, _lrat=evidence.lrat)

    def _dear_parts(self, evidence: Evidence) -> tuple[DearPart, ...]:
        shares = dict(zip(evidence.vertices, evidence.prices or (), strict=False))
        dear = []
        for part in evidence.parts:
            if named := sorted(part.cells & shares.keys(), key=lambda v: (-(shares[v] or 0), v)):
                labels = tuple(self._instance.labels[v] for v in named)
                dear.append(DearPart(self._request.amount(part.excess), len(part.cells), labels))
        return tuple(dear)

    def _price_scale(self, evidence: Evidence) -> int:
        """The band bound counts in channels of the list, and each of those is a step in hertz."""
        rules = self._instance._rules
        is_in_hertz = self._request.objective.unit_of_value(self._instance.unit)
        if is_in_hertz and rules and evidence.kind == "band":
            return Grid.holding(rules).step
        return evidence.divisor

    def _verify(self, coloring: Ints) -> tuple[int, Colors]:
        if not self._verified or self._verified[0] is not coloring:
            try:
                span = verify_array(self._instance, coloring, self._request.objective.is_partial)
                if self._request.top is not None and span > self._request.top:
                    raise ColoringError("the plan leaves the band")
                if self._request.is_over_budget(self._instance._graph, coloring):
                    raise ColoringError("the plan makes too many moves")
            except ColoringError as error:
                raise RuntimeError(f"internal error, please report it: {error}") from error
            self._verified = coloring, span, label_colors(self._instance, coloring)
        return self._verified[1:]

    def _broken_rule(self, evidence: Evidence) -> str | None:
        """Say which rule the fixed channels of the evidence's cells break by themselves, if any."""
        instance, cells = self._instance, np.array(evidence.vertices, dtype=np.int64)
        if evidence.kind != "rules" or not instance._rules:
            return None
        graph, rules = instance._graph.induced(cells), instance._rules.induced(cells)
        counts = np.bincount(rules.fixed[:, 0], minlength=len(cells))
        labels = tuple(instance.labels[v] for v in cells)
        for v in np.flatnonzero(counts > graph.demands):
            return (
                f"The cell {labels[v]} has {counts[v]} fixed channels, but a demand of "
                f"{graph.demands[v]}."
            )
        rules = rules.replacing(Duplex(rules.duplex[(counts[rules.duplex[:, :2]] > 0).all(axis=1)]))
        try:
            fixed_part = Graph(counts, graph.cosite, graph.edges)
            verify_array(
                Instance(labels, fixed_part, rules, _unit=instance.unit), rules.fixed[:, 1]
            )
        except ColoringError as error:
            return f"The fixed channels break a rule: {error}."
        return "A fixed channel lies above the band."


def _by_label(instance: Instance, rows: Ints) -> Colors:
    channels: dict[int, list[int]] = {}
    for v, channel in zip(*rows.T.tolist(), strict=True):
        channels.setdefault(v, []).append(channel)
    return FrozenDict((instance.labels[v], tuple(own)) for v, own in channels.items())
