"""What a trade supplies, and the defaults that suit most."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from .._base.errors import InputError
from .._base.notices import listed
from .._problem.costs import Amount
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.placed import Nouns, Placed, plural
from .._problem.plan import rows_of_plan
from .._problem.verify import faults
from .._read.records import RecordReader
from .._result.outcome import Outcome
from .._result.presentation import Map, PlanTable, Spectrum

Plan = list[list[int]]  # the increasing channels of each cell of the instance; some may be missing


@dataclass(frozen=True)
class Search:
    """How the solver is to run."""

    seconds: float
    threads: int | None
    seed: int
    start: Plan | None  # a valid plan
    on_progress: Callable[[Outcome], None] | None


class Trade(ABC):
    """Its constructor reads the tables, and sets `instance` with the plan on air in it."""

    title: ClassVar[str]
    nouns: ClassVar[Nouns]

    instance: Instance
    question: str  # in words
    objective = "interference"
    is_partial = False  # whether a plan may leave cells out
    max_moves: int | None = None
    tolerate: Amount | None = None

    def __init__(self, reader: RecordReader, is_audit: bool) -> None:
        self.reader, self.is_audit = reader, is_audit
        self.notes: list[str] = []  # what was read, and each default that was used

    @abstractmethod
    def plan_in(self, path: str) -> Plan:
        """Read the plan of an earlier output."""

    @abstractmethod
    def table(self, plan: Plan) -> PlanTable: ...

    @abstractmethod
    def measures(self, plan: Plan) -> dict[str, object]:
        """Return the figures of a plan by their names."""

    @abstractmethod
    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        """Say in sentences what a new plan achieves, and what is proven."""

    def left_out(self, plan: Plan) -> list[str]:
        """Say in sentences who has no channel, where that breaks no rule."""
        return []

    def map(self, plan: Plan) -> Map | None:
        return None

    def spectrum(self, plan: Plan) -> Spectrum | None:
        return None

    def solve(self, search: Search) -> Outcome:
        from .._solver.solve import solve_fast

        start = search.start and dict(zip(self.instance.labels, search.start, strict=True))
        return solve_fast(
            self.instance,
            objective=self.objective,
            time_limit=search.seconds,
            threads=search.threads,
            seed=search.seed,
            initial=start,
            max_moves=self.max_moves,
            tolerate=self.tolerate,
            on_progress=search.on_progress,
        )

    def progress(self, result: Outcome, plan: Plan) -> str:
        return self.achieved(result, plan)[0]

    def violations(self, plan: Plan) -> Iterator[str]:
        instance, nouns = self.instance, self.nouns
        for label, demand, own in zip(instance.labels, instance.demands, plan, strict=True):
            if len(own) > demand or (len(own) < demand and not self.is_partial):
                needed = counted(demand, nouns.channel)
                yield f"{nouns.cell} {label} needs {needed} but has {len(own)}"
        yield from self.broken_by(plan)

    def broken_by(self, plan: Plan) -> Iterator[str]:
        """Yield the rules that the channels of a plan break, whatever it lacks."""
        return faults(self.instance, self.placed(plan))

    def placed(self, plan: Plan) -> Placed:
        owners, channels = rows_of_plan(plan).T
        return Placed(owners, channels, self.instance.labels, self.instance.unit, self.nouns)

    @cached_property
    def today(self) -> Plan:
        plan: Plan = [[] for _ in self.instance.labels]
        for v, channel in [] if self.instance._current is None else self.instance._current.tolist():
            plan[v].append(channel)
        return plan

    def moves(self, plan: Plan) -> int:
        """Count the channels on air that a plan gives up."""
        return sum(len(set(old) - set(new)) for old, new in zip(self.today, plan, strict=True))

    def moves_clause(self, plan: Plan, noun: str) -> str:
        """Return the end of a sentence, such as ", with 2 moves", if anything is on air."""
        return f", with {counted(self.moves(plan), noun)}" if any(self.today) else ""

    def moved_rows(self, plan: Plan) -> Iterator[int]:
        return (v for v, old in enumerate(self.today) if old and old != plan[v])

    def use_default(self, given: Any, default: Any, flag: str) -> Any:
        if given is None:
            self.notes.append(f"default: --{flag} {default}")
        return default if given is None else given


def on_air(plan: Plan) -> Ints | None:
    """Return a plan as an instance holds it."""
    return rows_of_plan(plan) if any(plan) else None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def each_of(given: Any) -> list[Any]:
    """Take an option that may be repeated."""
    return list(given) if isinstance(given, list | tuple) else [] if given is None else [given]


def require_among(given: object, flag: str, choices: tuple[str, ...]) -> str:
    if str(given) not in choices:
        raise InputError(f"--{flag} must be one of {listed(choices)}, not {listed([given])}")
    return str(given)
