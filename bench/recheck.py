"""Rechecks the stored results: python -m bench.recheck FOLDER_WITH_INSTANCE_FILES"""

import argparse
import sys
import time
from pathlib import Path

import bmcp

RESULTS = Path(__file__).parent / "results"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="searched for NAME.col, at any depth")
    parser.add_argument("--results", type=Path, default=RESULTS)
    options = parser.parse_args()
    files = {path.stem: path for path in options.instances.rglob("*.col")}
    results = sorted(options.results.glob("*.json"))
    passed = 0
    for result in results:
        name, started = result.stem.removesuffix(".auto"), time.monotonic()
        try:
            report = bmcp.check(files.get(name, options.instances / f"{name}.col"), result)
            passed += report.valid and report.verified_lower_bound is not None
            outcome = report.message
        except bmcp.InputError as error:
            outcome = str(error)
        print(f"{name:10} {time.monotonic() - started:6.2f} s  {outcome}", flush=True)
    print(f"{passed} of {len(results)} results hold")
    return 0 if results and passed == len(results) else 1


if __name__ == "__main__":
    sys.exit(main())
