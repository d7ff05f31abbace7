"""bmcp solve"""

import argparse
import logging
import os
import time
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._base.atomic import refuse_overwriting, require_writable
from .._base.errors import InputError, require_seconds
from .._base.limits import METHODS
from .._base.signals import uninterrupted
from .options import (
    FILE_HELP,
    INTERRUPTED,
    Commands,
    add_budget_option,
    add_objective_options,
    add_reading_options,
    add_search_options,
    channel_flag,
    cost_flag,
    read_instance,
    tell,
    with_columns,
)
from .progress import status_line

if TYPE_CHECKING:
    from .._batch.keeper import Keeper
    from .._problem.instance import Instance
    from .._result.result import Result


def register(commands: Commands) -> None:
    about = "find the best plan, and prove it optimal or that none exists"
    parser = commands.add_parser("solve", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add("--method", choices=METHODS, default="auto", help="auto, or one of the paper's encodings")
    add_objective_options(parser)
    add_budget_option(add)
    add("--time-limit", type=float, metavar="S", help="seconds; default: until proven or Ctrl-C")
    add_search_options(add)
    add(
        "--max-span",
        metavar="K",
        help="only ask whether span K is enough; for other objectives, the top of the band",
    )
    add("--initial", metavar="RESULT", help="start from the plan in this result file")
    add("--certify", action="store_true", help="store a proof of the bound, for bmcp check")
    add("--json", action="store_true", help="print the result as JSON")
    add(
        "-o",
        "--output",
        metavar="RESULT",
        help="a .json, .csv, .xlsx or .html file, updated as the plan improves",
    )
    add("--plot", metavar="PICTURE", help="draw the plan in a .png, .svg or .pdf file")
    add_reading_options(parser)
    parser.set_defaults(run=with_columns(run))


def run(options: argparse.Namespace) -> int:
    started = time.monotonic()
    from .._problem.objectives import BY_NAME
    from .._result.summary import progress_line
    from .._solver.solve import solve_fast

    time_limit = require_seconds(options.time_limit)
    _check_outputs(options)
    instance = read_instance(options.file, options, announce=not options.quiet)
    reading = time.monotonic() - started
    if 0 < time_limit <= reading:
        tell(f"warning: reading took {reading:.2f} s, which leaves nothing of the time limit")
    output = _Output(options.output, instance) if options.output else None
    saved = None
    if options.time_limit is None and BY_NAME[options.objective].uses_costs and not options.quiet:
        tell(
            "without --time-limit, this goes on improving; Ctrl-C stops it and keeps the best plan"
        )

    with status_line(options.quiet) as show:

        def on_progress(result: "Result") -> None:
            nonlocal saved
            if output and result.colors is not None and result.value != saved:
                try:
                    output.save(result)
                    saved = result.value
                except InputError as error:  # a full disk must not end the search
                    logging.getLogger("bmcp").warning("%s", error)
            show(progress_line(result))

        result = solve_fast(
            instance,
            method=options.method,
            time_limit=max(0.0, time_limit - (time.monotonic() - started)),
            threads=options.threads,
            seed=options.seed,
            max_span=channel_flag(options.max_span, "maximum span", instance),
            initial=options.initial,
            certify=options.certify,
            objective=options.objective,
            current=options.current,
            tolerate=cost_flag(options.tolerate, "cost to tolerate"),
            max_moves=options.max_moves,
            on_progress=on_progress if options.output or not options.quiet else None,
        )
    result = _counting_from(started, result)
    # A reader that leaves early, such as head, must not cost the picture.
    with uninterrupted():
        try:
            with suppress(BrokenPipeError):
                _deliver(result, output, options.json)
        finally:
            if options.plot:
                from .._result.pictures.plot import plot

                plot(result, options.plot)
    return INTERRUPTED if result.interrupted else 0


def _counting_from(started: float, result: "Result") -> "Result":
    """The time limit counts the reading too, and so must the times that are shown."""
    before = max(0.0, time.monotonic() - started - result.seconds)
    history = tuple((before + seconds, lower, value) for seconds, lower, value in result.history)
    return replace(result, seconds=before + result.seconds, history=history)


def _check_outputs(options: argparse.Namespace) -> None:
    if options.output:
        from .._result.files import result_suffix

        if result_suffix(options.output) != ".json" and options.certify and not options.json:
            raise InputError(
                "a CSV, xlsx or HTML plan cannot hold a certificate; use -o RESULT.json or --json"
            )
        refuse_overwriting(
            options.output, options.file, options.demands, options.fixed, options.current
        )
        require_writable(options.output)
    if options.plot:
        from .._result.pictures.plot import require_plottable

        require_plottable(options.plot)


class _Output:
    """The file of -o. It keeps a better plan that an earlier run has left in it."""

    def __init__(self, path: str, instance: "Instance") -> None:
        self.path, self._instance = path, instance
        self._keeper: Keeper | None = None
        self.record: dict[str, Any] | None = None  # what a JSON file was last given

    def save(self, result: "Result") -> bool:
        """Return whether the file now holds the plan of this result."""
        from .._batch.keeper import Keeper
        from .._result.json_file import to_document

        if self.path.lower().endswith(".html"):
            return self._save_page(result)
        record = to_document(result)
        self._keeper = self._keeper or Keeper(self.path, self._instance, record)
        if self.path.lower().endswith(".json"):
            self.record = best = self._keeper.save_record(record)
            return bool(best and best["colors"] == record["colors"])
        return self._keeper.save_table(result, record)

    def _save_page(self, result: "Result") -> bool:
        """A page cannot be read back, so only a plan may replace it."""
        if is_free := result.colors is not None or not os.path.exists(self.path):
            result.save(self.path)
        return is_free


def _deliver(result: "Result", output: _Output | None, as_json: bool) -> None:
    """Print the result even if saving it fails."""
    from .._result.json_file import json_text, to_document
    from .._result.summary import as_text

    saved = False
    try:
        if output and result.colors is None and output.path.lower().endswith(".csv"):
            fate = "keeps its earlier plan" if os.path.exists(output.path) else "is not written"
            tell(f"warning: {output.path} {fate}, since there is no plan")
        elif output and not (saved := output.save(result)):
            found = "no plan" if result.colors is None else "a worse one"
            tell(f"warning: {output.path} keeps its earlier plan, since this run has {found}")
    finally:
        if as_json:
            print(json_text((saved and output and output.record) or to_document(result)).rstrip())
        else:
            print(as_text(result, saved))
