"""Runs the campaigns behind docs/benchmarks.md, and writes a page for each in docs/benchmarks/.

    python -m bench.report DATA [--only SUITE ...]

docs/benchmarks.md says what DATA holds. Finished runs are kept under bench/runs/ and skipped next
time.
"""

import argparse
import json
import platform
import re
from pathlib import Path

from bmcp._base.atomic import write_lines
from bmcp._base.machine import available_cores
from bmcp._batch.campaign import Campaign
from bmcp._batch.executors import LocalExecutor
from bmcp._batch.job import Settings
from bmcp._batch.table import Records
from bmcp._result.json_file import write_document

from . import tables
from .recheck import RESULTS
from .suites import SOLVERS, SUITES

_BENCH = Path(__file__).parent
PAGES = _BENCH.parent / "docs" / "benchmarks"
_MAX_STORED_BYTES = 200_000


def run_suite(name: str, data: Path) -> Records:
    suite = SUITES[name]
    settings = Settings(time_limit=suite.seconds, threads=suite.threads, certify=suite.certify)
    campaign = Campaign(_BENCH / "runs" / name, settings)
    for case_name, case in suite.cases(data).items():
        for method in suite.methods:
            campaign.add(
                case_name,
                case.instance,
                method,
                SOLVERS.get(method, "bmcp:solve_fast"),
                case.arguments,
            )
    executor = LocalExecutor(max(1, available_cores() // suite.threads))
    if not campaign.run(executor, lambda state: print(f"{name}: {state}", flush=True)):
        raise SystemExit(130)
    return campaign.records()


def store_results(records: Records) -> None:
    """Keeps each result with a small certificate, unless a tighter one is stored already."""
    RESULTS.mkdir(exist_ok=True)
    for (name, _), record in records.items():
        path = RESULTS / f"{name}.json"
        fields = {key: value for key, value in record.items() if key not in ("run", "history")}
        if path.exists():
            stored = json.loads(path.read_text())
            if stored["span"] - stored["lower_bound"] < record["span"] - record["lower_bound"]:
                continue
        if "lrat_file" not in record["certificate"] and len(json.dumps(fields)) < _MAX_STORED_BYTES:
            write_document(fields, path)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = found[1] if found else platform.processor()
    return f"on {available_cores()} cores of: {processor}. [How to read it](../benchmarks.md)."


def page_for(name: str, records: Records, data: Path) -> str:
    suite = SUITES[name]
    table = tables.grid(records, ranked=name == "side-by-side")
    if name == "benchmarks":
        table = tables.against_published(records, data / "published.csv")
    threads = "1 thread" if suite.threads == 1 else f"{suite.threads} threads"
    return (
        f"# {suite.title}\n\nWritten by `python -m bench.report DATA --only {name}`: {threads} and "
        f"{suite.seconds:g} s a run{', with `--certify`' * suite.certify},\n"
        f"{hardware()}\n\n{table}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), metavar="SUITE")
    options = parser.parse_args()
    for name in options.only:
        records = run_suite(name, options.data)
        if name == "benchmarks":
            store_results(records)
        write_lines(PAGES / f"{name}.md", [page_for(name, records, options.data)])


if __name__ == "__main__":
    main()
