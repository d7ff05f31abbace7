"""bmcp export"""

import argparse

from .._base.atomic import refuse_overwriting
from .._base.limits import ENCODINGS
from .options import (
    FILE_HELP,
    Commands,
    add_objective_options,
    add_reading_options,
    channel_flag,
    cost_flag,
    read_instance,
    with_columns,
)


def register(commands: Commands) -> None:
    about = "write an instance for a SAT, MaxSAT or integer programming solver"
    parser = commands.add_parser("export", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="a .cnf, .wcnf, .lp, .mps, .col or .json file",
    )
    add(
        "--span",
        "--max-span",
        metavar="K",
        help="the top of the band; default: enough for the optimum",
    )
    add("--encoding", choices=ENCODINGS, default="obe", help="for .cnf and .wcnf; default obe")
    add_objective_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=with_columns(run))


def run(options: argparse.Namespace) -> int:
    from .._solver.exporting.export import export

    refuse_overwriting(
        options.output, options.file, options.demands, options.fixed, options.current
    )
    instance = read_instance(options.file, options)
    export(
        instance,
        options.output,
        span=channel_flag(options.span, "span", instance),
        encoding=options.encoding,
        objective=options.objective,
        current=options.current,
        tolerate=cost_flag(options.tolerate, "cost to tolerate"),
    )
    return 0
