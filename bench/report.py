"""Runs the campaigns behind docs/benchmarks.md, and writes their tables into docs/benchmarks/.

    python -m bench.report DATA [--only TABLE ...]

docs/benchmarks.md says what DATA holds. Finished runs are kept under bench/runs/, and are skipped
for as long as the code is that of the same commit.
"""

import argparse
import json
import platform
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from bmcp._base.machine import available_cores
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings
from bmcp._batch.records import Record
from bmcp._batch.table import Records, median_and_worst
from bmcp._result.json_file import write_document

from . import tables
from .networks import Cases
from .recheck import RESULTS
from .suites import SOLVERS, SUITES, TABLES, Suite

_BENCH = Path(__file__).parent
_CODE = ("python", "cpp", "extern", "CMakeLists.txt", "bench/*.py", "bench/bare")
_MAX_STORED_BYTES = 200_000
_NOT_STORED = ("run", "history", "seeds")


def run_suite(name: str, data: Path, commit: str) -> Records:
    """Return the median run of each case and method, with those of all seeds under "seeds"."""
    suite, cases = SUITES[name], SUITES[name].cases(data)
    folder = _BENCH / "runs" / commit / name
    rounds = [_run_once(suite, cases, folder / f"seed{seed}", seed) for seed in range(suite.seeds)]
    runs = {key: [records[key] for records in rounds] for key in rounds[0]}
    return {key: {**median_and_worst(own)[0], "seeds": own} for key, own in runs.items()}


def _run_once(suite: Suite, cases: Cases, folder: Path, seed: int) -> Records:
    settings = Settings(time_limit=suite.seconds, threads=suite.threads, certify=suite.certify)
    campaign = Campaign(folder, settings)
    for name, case in cases.items():
        for method in suite.methods:
            solver = SOLVERS.get(method, "bmcp:solve_fast")
            campaign.add(name, case.instance, method, solver, case.arguments, seed)
    executor = LocalExecutor(max(1, available_cores() // suite.threads))
    if not campaign.run(executor, lambda state: print(f"seed {seed}: {state}", flush=True)):
        raise SystemExit(130)
    return campaign.records()


def store_results(records: Records) -> None:
    """Keeps each result with a small certificate, unless one as tight is stored already."""
    RESULTS.mkdir(exist_ok=True)
    for (name, _), record in records.items():
        path = RESULTS / f"{name}.json"
        fields = {key: value for key, value in record.items() if key not in _NOT_STORED}
        if path.exists():
            stored = json.loads(path.read_text())
            if stored["span"] - stored["lower_bound"] <= record["span"] - record["lower_bound"]:
                continue
        if "lrat_file" not in record["certificate"] and len(json.dumps(fields)) < _MAX_STORED_BYTES:
            write_document(fields, path)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = found[1] if found else platform.processor()
    return f"{available_cores()} cores of {processor}"


def measured_commit() -> str:
    """Returns the last commit that changed the code, with "-dirty" if the code differs from it.
    A commit of pages or results alone therefore keeps the finished runs valid."""

    def git(*words: str) -> str:
        command = ["git", *words, "--", *_CODE]
        return subprocess.check_output(command, cwd=_BENCH.parent, text=True).strip()

    commit = git("log", "-1", "--format=%h")
    return f"{commit}-dirty" if git("status", "--porcelain") else commit


def conditions_of(suite: Suite, machine: str, commit: str) -> tables.Conditions:
    methods = [f"`{method}`" for method in suite.methods]
    columns = " and ".join(methods) if len(methods) <= 2 else "Every method"
    threads = "1 thread" if suite.threads == 1 else f"{suite.threads} threads"
    limits = f"{threads} and {suite.seconds:g} s a run"
    if suite.seeds > 1:
        limits += f", for each of {suite.seeds} seeds"
    if suite.certify:
        limits += ", with `--certify`"
    return tables.Conditions(columns, limits, machine, commit)


def text_of(
    name: str, records: Records, conditions: Sequence[tables.Conditions], data: Path
) -> str:
    """Returns all that stands between the markers of this table in its page."""
    if name == "benchmarks":
        published = tables.read_published(data / "published.csv")
        grids = [
            tables.by_seed(records),
            tables.proofs_against_published(records, published),
            tables.against_published(records, published),
        ]
    else:
        grids = [tables.grid(records, ranked=name == "side-by-side")]
    caption = tables.caption(f"python -m bench.report DATA --only {name}", conditions)
    return "\n\n".join([caption, *map(tables.markdown, grids)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES), metavar="TABLE")
    options = parser.parse_args()
    machine, commit = hardware(), measured_commit()
    for name in options.only:
        table = TABLES[name]
        records: dict[tuple[str, str], Record] = {}
        for suite in table.suites:
            records.update(run_suite(suite, options.data, commit))
        if name == "benchmarks":
            store_results(records)
        conditions = [conditions_of(SUITES[suite], machine, commit) for suite in table.suites]
        text = text_of(name, records, conditions, options.data)
        tables.write_table(tables.PAGES / f"{table.page}.md", name, text)


if __name__ == "__main__":
    main()
