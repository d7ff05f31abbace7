"""bmcp check"""

import argparse
import dataclasses
from contextlib import suppress
from typing import TYPE_CHECKING

from .._base.atomic import refuse_overwriting
from .._base.exact_json import exact_json
from .options import (
    FALSE_CLAIM,
    FILE_HELP,
    NOT_CHECKED,
    Commands,
    add_budget_option,
    add_objective_options,
    add_reading_options,
    cost_flag,
    read_instance,
    with_columns,
)

if TYPE_CHECKING:
    from .._check.checker import Report

_VIOLATIONS_ON_SCREEN = 20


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
    add_objective_options(parser, default=None)
    add_budget_option(add)
    add_reading_options(parser)
    parser.set_defaults(run=with_columns(run))


def run(options: argparse.Namespace) -> int:
    from .._base.atomic import write_lines
    from .._check.certificate import formula_lines
    from .._check.checker import check
    from .._result.files import ResultFile

    result = ResultFile(options.result)
    instance = read_instance(options.file, options, announce=True, result=result)
    if options.write_cnf:
        refuse_overwriting(
            options.write_cnf, options.file, options.result, options.demands, options.fixed
        )
        write_lines(options.write_cnf, formula_lines(instance, result.claims(instance)))
    report = check(
        instance,
        result,
        time_limit=options.time_limit,
        require_proof=options.require_proof,
        objective=options.objective,
        current=options.current,
        tolerate=cost_flag(options.tolerate, "cost to tolerate"),
        max_moves=options.max_moves,
    )
    if report.valid:
        status, word = 0, "Valid"
    elif report.checked:
        status, word = FALSE_CLAIM, "False claim" if result.makes_claims else "Not valid"
    else:
        status, word = NOT_CHECKED, "Not checked"
    with suppress(BrokenPipeError):  # the status is the answer, whether or not anyone reads on
        print(_as_json(report) if options.json else _as_text(report, word))
    return status


def _as_json(report: "Report") -> str:
    fields = {field.name: getattr(report, field.name) for field in dataclasses.fields(report)}
    if report.current is not None:
        fields["current"] = {str(cell): own for cell, own in report.current.items()}
    if report.loads is not None:
        fields["loads"] = {
            str(cell): {**own._asdict(), "worst_neighbour": None if own[2] is None else str(own[2])}
            for cell, own in report.loads.items()
        }
    return exact_json(fields)


def _as_text(report: "Report", word: str) -> str:
    from .._result.objectives.interference import heaviest_cells
    from .._result.text import display_name

    broken = report.violations
    if len(broken) < 2:
        verdict = f"{word}: {display_name(report.message)}."
        return "\n".join([verdict, *heaviest_cells(report.loads or {})])
    lines = [f"{word}: the plan breaks {len(broken):,} rules."]
    lines += [f"  {display_name(sentence)}" for sentence in broken[:_VIOLATIONS_ON_SCREEN]]
    if hidden := len(broken[_VIOLATIONS_ON_SCREEN:]):
        lines.append(f"  ... and {hidden:,} more, which --json lists")
    return "\n".join(lines)
