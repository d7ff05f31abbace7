"""bmcp export"""

import argparse

from .._base.limits import ENCODINGS
from .options import FILE_HELP, Commands, add_reading_options, read_instance, refuse_overwriting


def register(commands: Commands) -> None:
    about = "write an instance for a SAT, MaxSAT or integer programming solver"
    parser = commands.add_parser("export", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add(
        "-o", "--output", required=True, metavar="OUT", help="a .cnf, .wcnf, .lp, .mps or .col file"
    )
    add("--span", type=int, metavar="K", help="the colors available; default: the greedy bound")
    add("--encoding", choices=ENCODINGS, default="obe", help="for .cnf and .wcnf; default obe")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from .._export.export import export

    refuse_overwriting(options.output, options.file, options.demands)
    instance = read_instance(options.file, options)
    export(instance, options.output, span=options.span, encoding=options.encoding)
    return 0
