"""bmcp batch"""

import argparse
import math
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError, require_seconds, require_whole
from .._base.limits import METHODS
from .._base.signals import uninterrupted
from .options import (
    BAD_INPUT,
    INTERRUPTED,
    Commands,
    add_budget_option,
    add_objective_options,
    add_reading_options,
    channel_flag,
    cost_flag,
    read_instance,
    tell,
    with_columns,
)
from .progress import status_line

if TYPE_CHECKING:
    from .._problem.instance import Instance


def register(commands: Commands) -> None:
    about = "run several methods on many instances and tabulate the results"
    parser = commands.add_parser("batch", help=about, description=about)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="the instances")
    add("-o", "--output", required=True, metavar="DIR", help="for the results; a rerun resumes it")
    add("--method", action="append", choices=METHODS, help="may be repeated; default auto")
    add_objective_options(parser)
    add_budget_option(add)
    add("--max-span", metavar="K", help="as for solve")
    add("--time-limit", type=float, metavar="S", help="seconds for each run; default: none")
    add("--memory-limit", type=float, metavar="GB", help="for each run; default: a fair share")
    add("--threads", type=int, default=1, metavar="N", help="for each run; default 1")
    add("--jobs", type=int, metavar="N", help="local runs at a time; default: cores / threads")
    add("--seed", type=int, default=0, metavar="N", help="the first seed; default 0")
    add(
        "--seeds",
        type=int,
        default=1,
        metavar="N",
        help="race N seeds and keep the best of each bound",
    )
    add("--repeats", type=int, default=1, metavar="N", help="keep a result for each of N seeds")
    add("--certify", action="store_true", help="store a proof with each result")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add_reading_options(parser)
    parser.set_defaults(run=with_columns(run))


def run(options: argparse.Namespace) -> int:
    from .._base.machine import available_cores
    from .._batch.campaign import Campaign, instance_names
    from .._batch.cluster import ClusterExecutor
    from .._batch.executors import LocalExecutor
    from .._batch.job import Settings
    from .._batch.table import markdown_table, save_tables
    from .._problem.objectives import BY_NAME
    from .._read.tables.chosen import require_choices_seen

    threads = require_whole(options.threads, "--threads", 1, 256)
    jobs = max(1, available_cores() // threads) if options.jobs is None else options.jobs
    jobs = require_whole(jobs, "--jobs", 1, 4096)
    if options.memory_limit is not None and not 0 < options.memory_limit < 1e6:
        raise InputError(
            f"--memory-limit must be a positive number of GB, not {options.memory_limit}"
        )
    seconds = require_seconds(options.time_limit)
    settings = Settings(
        time_limit=None if seconds == math.inf else seconds,
        memory_limit=options.memory_limit and int(options.memory_limit * 1e9),
        threads=threads,
        seed=require_whole(options.seed, "--seed", 0, 2**62),
        seeds=require_whole(options.seeds, "--seeds", 1, 100_000),
        certify=options.certify,
    )
    methods = list(dict.fromkeys(options.method or ["auto"]))
    if not BY_NAME[options.objective].is_span and methods != ["auto"]:
        raise InputError(
            f"the paper's methods minimise only the span; for {options.objective}, use auto"
        )
    names = instance_names(options.files)
    campaign = Campaign(Path(options.output), settings)
    status = 0
    count = require_whole(options.repeats, "--repeats", 1, 100_000)
    seeds = range(settings.seed, settings.seed + count * settings.seeds, settings.seeds)
    runs = {name: [f"{name}.seed{seed}" if count > 1 else name for seed in seeds] for name in names}
    repeats = runs if count > 1 else None
    for name, path in names.items():
        try:
            instance = read_instance(path, options)
            arguments = _arguments(instance, options)
        except InputError as error:
            tell(f"error: {error}")
            for run_name in runs[name]:
                campaign.add_unreadable(run_name, methods, str(error))
            status = BAD_INPUT
        else:
            for (run_name, seed), method in product(zip(runs[name], seeds, strict=True), methods):
                campaign.add(run_name, instance, method, arguments=arguments, seed=seed)
    if not status:
        require_choices_seen()

    executor = ClusterExecutor(options.scheduler) if options.scheduler else LocalExecutor(jobs)
    try:
        with status_line(options.quiet) as show:
            finished = campaign.run(executor, show)
    finally:
        with uninterrupted():
            save_tables(campaign.records(), campaign.folder, repeats)
    with suppress(BrokenPipeError):
        print(markdown_table(campaign.records(), repeats))
    return status if finished else INTERRUPTED


def _arguments(instance: "Instance", options: argparse.Namespace) -> dict[str, Any]:
    """Those that differ from the defaults. The current plan is read here, since workers have no
    files."""
    from .._solver.arguments import posed

    max_span = channel_flag(options.max_span, "maximum span", instance)
    tolerate = cost_flag(options.tolerate, "cost to tolerate")
    _, request = posed(
        instance, options.objective, max_span, options.current, tolerate, options.max_moves
    )
    arguments: dict[str, Any] = {} if request.max_span is None else {"max_span": request.max_span}
    if not request.objective.is_span:
        arguments["objective"] = request.objective.name
    if tolerate is not None:
        arguments["tolerate"] = tolerate
    if request.max_moves is not None:
        arguments["max_moves"] = request.max_moves
    if request.objective.needs_current or len(request.current):
        arguments["current"] = {}
        for v, channel in request.current.tolist():
            arguments["current"].setdefault(instance.labels[v], []).append(channel)
    return arguments
