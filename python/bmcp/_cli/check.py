"""bmcp check"""

import argparse
import dataclasses
import json
from contextlib import suppress

from .options import (
    FALSE_CLAIM,
    FILE_HELP,
    NOT_CHECKED,
    Commands,
    add_reading_options,
    read_instance,
    refuse_overwriting,
)


def register(commands: Commands) -> None:
    about = "verify a result's coloring and its proof, from the instance alone"
    parser = commands.add_parser("check", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add("result", metavar="RESULT", help="a .json result, or a .csv or .xlsx plan")
    add(
        "--require-proof",
        action="store_true",
        help="exit 3 unless a certificate proves every claim",
    )
    add("--json", action="store_true", help="print the outcome as JSON")
    add("--time-limit", type=float, default=600, metavar="S", help="for the proof; default 600")
    add("--write-cnf", metavar="OUT", help="also write the formula that an LRAT proof refutes")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from .._base.atomic import write_lines
    from .._check.certificate import formula_lines
    from .._check.checker import check
    from .._result.files import read_claims

    instance = read_instance(options.file, options, announce=True)
    if options.write_cnf:
        refuse_overwriting(
            options.write_cnf, options.file, options.result, options.demands, options.fixed
        )
        write_lines(
            options.write_cnf, formula_lines(instance, read_claims(options.result, instance))
        )
    report = check(
        instance, options.result, time_limit=options.time_limit, require_proof=options.require_proof
    )
    status, word = (
        (0, "Valid")
        if report.valid
        else (FALSE_CLAIM, "False claim")
        if report.checked
        else (NOT_CHECKED, "Not checked")
    )
    with suppress(BrokenPipeError):  # the status is the answer, whether or not anyone reads on
        print(
            json.dumps(dataclasses.asdict(report)) if options.json else f"{word}: {report.message}."
        )
    return status
