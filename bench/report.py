"""Runs the campaigns behind docs/benchmarks.md and rewrites its tables and picture.

    python -m bench.report DATA [--only SUITE ...]

DATA holds published.csv and instances/{geom,mscap,multicolor}/*.col. Finished runs are kept under
bench/runs/ and skipped next time.
"""

import argparse
import json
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
_PAGE = _BENCH.parent / "docs" / "benchmarks.md"
_MAX_STORED_BYTES = 200_000


def run_suite(name: str, data: Path) -> Records:
    suite = SUITES[name]
    settings = Settings(time_limit=suite.seconds, threads=suite.threads, certify=suite.certify)
    campaign = Campaign(_BENCH / "runs" / name, settings)
    for instance_name, instance in suite.instances(data / "instances").items():
        for method in suite.methods:
            campaign.add(instance_name, instance, method, SOLVERS.get(method, "bmcp:solve_fast"))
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


def table_for(name: str, records: Records, data: Path) -> str:
    if name == "benchmarks":
        return tables.against_published(records, data / "published.csv")
    if name in ("renumbered", "unit-small", "unit-baseline"):
        return tables.summary(records)
    return tables.grid(records, ranked=name == "side-by-side")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), metavar="SUITE")
    options = parser.parse_args()
    done = {}
    for name in options.only:
        records = done[name] = run_suite(name, options.data)
        if SUITES[name].certify:
            store_results(records)
        before, mark, rest = _PAGE.read_text().partition(f"<!-- {name} -->\n")
        table = table_for(name, records, options.data)
        write_lines(_PAGE, [before, mark, table, "\n", rest[rest.index("<!-- end -->") :]])
    titles = {"benchmarks": "All 53 instances, 2 threads", "side-by-side": "12 instances, 1 thread"}
    if titles.keys() <= done.keys():
        panels = {title: (done[name], SUITES[name].seconds) for name, title in titles.items()}
        tables.draw_proven_over_time(panels, _PAGE.with_name("proven.png"))


if __name__ == "__main__":
    main()
