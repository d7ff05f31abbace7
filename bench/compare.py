"""Runs two installed versions of bmcp turn and turn about, and compares them family by family.

    python -m bench.compare DATA BEFORE AFTER [--only FAMILY ...]

BEFORE and AFTER are Python interpreters that can each import a bmcp. A run that stays open counts
with its time limit. A ratio below 1 means that AFTER is faster.
"""

import argparse
import pickle
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from bmcp._batch.table import as_markdown

from .networks import Case
from .suites import SUITES

_SHORTEST = 0.02  # seconds; below this, a time only says when the run was next looked at
_WORKER = """
import pickle, sys, warnings, bmcp
warnings.simplefilter("ignore")
while sys.stdin.buffer.peek():
    instance, arguments = pickle.load(sys.stdin.buffer)
    result = bmcp.solve_fast(instance, **arguments)
    pickle.dump((result.status, result.seconds, result.gap), sys.stdout.buffer)
    sys.stdout.flush()
"""


class Family(NamedTuple):
    seconds: float
    every: int = 1  # only every so many of its cases are run


FAMILIES = {
    "benchmarks": Family(5),
    "calma": Family(5),
    "hexagonal": Family(3),
    "philadelphia": Family(3, every=3),
    "shared-gaps": Family(2, every=3),
    "own-gaps": Family(2, every=3),
    "planted": Family(2, every=3),
    "narrow-band": Family(2, every=6),
    "lost-channels": Family(2, every=6),
}


class Outcome(NamedTuple):
    is_closed: bool
    seconds: float
    gap: float


class Version:
    """A process that solves one case after another, so that starting it is not timed."""

    def __init__(self, python: str) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([python, "-c", _WORKER], stdin=pipe, stdout=pipe, cwd="/")

    def start(self, case: Case, arguments: dict[str, Any]) -> Callable[[], Outcome]:
        """Begin a run, and return a function that waits for its outcome."""
        pickle.dump((case.instance, {**case.arguments, **arguments}), self._process.stdin)
        self._process.stdin.flush()

        def wait() -> Outcome:
            status, seconds, gap = pickle.load(self._process.stdout)
            seconds = min(max(seconds, _SHORTEST), arguments["time_limit"])
            return Outcome(status in ("optimal", "infeasible"), seconds, gap)

        return wait


def _pairs(
    name: str, data: Path, versions: list[Version], seeds: int
) -> Iterator[tuple[str, Outcome, Outcome]]:
    suite, family = SUITES[name], FAMILIES[name]
    cases = list(suite.cases(data).items())[:: family.every]
    arguments = {"time_limit": family.seconds, "threads": suite.threads}
    for version in versions:  # the first run pays for the imports
        version.start(cases[0][1], arguments)()
    for title, case in cases:
        for seed in range(seeds):
            starts = (version.start(case, {**arguments, "seed": seed}) for version in versions)
            # Runs on one thread go side by side, and so meet the same noise.
            before, after = (wait() for wait in (list(starts) if suite.threads == 1 else starts))
            yield f"{title}, seed {seed}", before, after


def _row(name: str, pairs: list[tuple[str, Outcome, Outcome]]) -> list[object]:
    ratios = {title: after.seconds / before.seconds for title, before, after in pairs}
    worst = max(ratios, key=ratios.__getitem__)
    _, *sides = zip(*pairs, strict=True)
    closed = [sum(outcome.is_closed for outcome in side) for side in sides]
    gaps = [f"{sum(outcome.gap for outcome in side) / len(side):.2%}" for side in sides]
    mean = f"{geometric_mean(ratios.values()):.2f}"
    return [name, len(pairs), *closed, *gaps, mean, f"{ratios[worst]:.1f} ({worst})"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("before")
    parser.add_argument("after")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    options = parser.parse_args()
    versions = [Version(options.before), Version(options.after)]
    sides = [f"{what} {side}" for what in ("closed", "mean gap") for side in ("before", "after")]
    rows: list[list[object]] = [["family", "runs", *sides, "time ratio", "worst ratio"]]
    for name in options.only:
        rows.append(_row(name, list(_pairs(name, options.data, versions, options.seeds))))
        print(*rows[-1], flush=True)
    print(as_markdown(rows))


if __name__ == "__main__":
    main()
