"""Carries out a job of any trade: it reads the tables, plans or audits, and delivers the result."""

import time
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, TypedDict

from .._base.atomic import FilePath, refuse_overwriting, suffix_among, write_lines
from .._base.errors import InputError, require_seconds
from .._base.notices import listed
from .._read.records import Layout, RecordReader
from .._read.tables.chosen import choosing, require_choices_seen
from .._result.outcome import Outcome
from .._result.presentation import Figure, PlanTable, Presentation
from .outputs import Outputs
from .result import TradeResult
from .trade import Plan, Search, Trade, counted, each_of

_MOST_VIOLATIONS = 100_000  # evenly spaced carriers can have many millions


class Watcher:
    """The command line shows a job through these. A Python caller sees nothing until its end."""

    is_watching = False

    def read(self, notes: list[str]) -> None:
        """The tables are read."""

    def progress(self, line: str) -> None:
        """The plan or the bound has improved."""

    def deliver(self, result: TradeResult, save: Callable[[], None]) -> None:
        save()


class Common(TypedDict, total=False):
    """The options that the function of every trade takes. docs/trades.md describes them."""

    audit: bool
    time_limit: float | None
    threads: int | None
    seed: int
    columns: Any
    charset: str | None
    output: Any
    network: FilePath | None
    plot: FilePath | None
    _watcher: Watcher


def carry_out(
    new_trade: Callable[[RecordReader, bool], Trade], layouts: Sequence[Layout], common: Common
) -> TradeResult:
    started, watcher = time.monotonic(), common.get("_watcher", Watcher())
    for name in common.keys() - Common.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    seconds = require_seconds(common.get("time_limit", 10))
    trade = _read(new_trade, layouts, common)
    outputs = Outputs(trade, each_of(common.get("output")), common.get("plot"))
    if outputs.start:
        trade.notes.append(
            "the search starts from the plan in the output, and may change any of it"
        )
    watcher.read(trade.notes)
    if network := common.get("network"):
        _save_network(trade, network)
    if trade.is_audit:
        plan, outcome = trade.today, None
    else:
        follow = _follower(trade, outputs, watcher)
        left = max(0.0, started + seconds - time.monotonic())
        search = Search(left, common.get("threads"), common.get("seed", 0), outputs.start, follow)
        outcome = trade.solve(search)
    found = plan if outcome is None else _plan_of(outcome)
    result = _result(trade, found, outcome, time.monotonic() - started)
    watcher.deliver(result, lambda: outputs.save(result, found))
    return result


def _read(
    new_trade: Callable[[RecordReader, bool], Trade], layouts: Sequence[Layout], common: Common
) -> Trade:
    roles = dict.fromkeys(role.word for own in layouts for role in own.single + own.repeated)
    reader = RecordReader(common.get("charset"))
    with choosing(common.get("columns") or {}, roles):
        trade = new_trade(reader, bool(common.get("audit")))
        require_choices_seen()
    reader.warn_of_unused_sheets()
    if trade.is_audit and not any(trade.today):
        raise InputError(
            f"there is no plan to audit, since no row has a {trade.nouns.channel}; "
            "if a column holds them, give --column ROLE=HEADING"
        )
    return trade


def _save_network(trade: Trade, path: FilePath) -> None:
    from .._export.network_json import network_lines

    suffix_among(path, (".json",), "a network")
    refuse_overwriting(path, *trade.reader.paths)
    write_lines(path, network_lines(trade.instance))


def _plan_of(outcome: Outcome) -> Plan | None:
    return None if outcome.colors is None else [list(own) for own in outcome.colors.values()]


def _follower(trade: Trade, outputs: Outputs, watcher: Watcher) -> Callable[[Outcome], None] | None:
    saved = None

    def follow(outcome: Outcome) -> None:
        nonlocal saved
        if (plan := _plan_of(outcome)) is None:
            return
        if plan != saved:
            outputs.save_so_far(saved := plan)
        if watcher.is_watching:
            watcher.progress(trade.progress(outcome, plan))

    return follow if outputs.paths or watcher.is_watching else None


def _result(
    trade: Trade, plan: Plan | None, outcome: Outcome | None, seconds: float
) -> TradeResult:
    """An audit has no outcome."""
    violations = [] if outcome else list(islice(trade.violations(trade.today), _MOST_VIOLATIONS))
    if outcome is None:
        status = "invalid" if violations else "valid"
        verdict = [*trade.left_out(trade.today), _audited(violations)]
    else:
        status = outcome.status
        verdict = _planned(trade, plan, outcome, seconds)
    before = trade.measures(trade.today) if any(trade.today) else {}
    after = trade.measures(plan) if outcome and plan is not None else {}
    shown = Presentation(
        title=f"{trade.title}: {'audit' if trade.is_audit else 'plan'}",
        is_good=plan is not None and not violations,
        verdict=verdict,
        question="Does the plan on air keep every rule?" if trade.is_audit else trade.question,
        notes=trade.notes,
        figures={name: Figure(before.get(name), after.get(name)) for name in {**before, **after}},
        violations=violations,
        table=PlanTable([], [], 0) if plan is None else trade.table(plan),
        moved=frozenset(trade.moved_rows(plan) if plan else ()),
    )
    return TradeResult(
        status=status,
        instance=trade.instance,
        seconds=seconds,
        interrupted=bool(outcome and outcome.interrupted),
        _shown=shown,
        _pictures=lambda: (None, None) if plan is None else (trade.map(plan), trade.spectrum(plan)),
    )


def _audited(violations: list[str]) -> str:
    if not violations:
        return "The plan on air has no violation."
    least = "at least " * (len(violations) == _MOST_VIOLATIONS)
    return f"The plan on air has {least}{counted(len(violations), 'violation')}."


def _planned(trade: Trade, plan: Plan | None, outcome: Outcome, seconds: float) -> list[str]:
    took = f"{'Interrupted after' if outcome.interrupted else 'Took'} {seconds:.2f} s."
    if plan is not None:
        return [*trade.left_out(plan), *trade.achieved(outcome, plan), took]
    budget = "" if trade.max_moves is None else f" with at most {counted(trade.max_moves, 'move')}"
    if outcome.status != "infeasible":
        advice = "Give a longer --time-limit, or allow more."
        return [f"No plan{budget} was found, and no proof that none exists. {advice}", took]
    verdict = [f"No plan{budget} exists."]
    if outcome.bottleneck:
        verdict.append(f"The rules cannot all hold for {listed(outcome.bottleneck)}.")
    rules = trade.instance._rules
    locked: Plan = [[] for _ in trade.today]
    for v, channel in rules.fixed.tolist() if rules else ():
        locked[v].append(channel)
    contradictions = islice(trade.broken_by(locked), 10)
    return [*verdict, *(f"Among the locked rows, {words}." for words in contradictions), took]
