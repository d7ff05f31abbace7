"""What the commands share: exit statuses, and the options that say how to read an instance."""

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeAlias

from .._base.errors import InputError
from .._base.limits import COLUMN_ROLES, FORMATS, MAX_COLOR, OBJECTIVES, UNITS

if TYPE_CHECKING:
    from decimal import Decimal

    from .._problem.instance import Instance
    from .._result.files import ResultFile

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Command: TypeAlias = Callable[[argparse.Namespace], int]

FALSE_CLAIM = 1
BAD_INPUT = 2
NOT_CHECKED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130

FILE_HELP = (
    "the instance: a file in any supported format, a CALMA or FCC folder, or - for standard input"
)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the instance").add_argument
    add("--format", choices=FORMATS, metavar="F", help=f"{', '.join(FORMATS)}; default: by content")
    add("--demands", metavar="FILE", help="a file or sheet that holds the demands")
    add("--sheet", metavar="NAME", help="the sheet that holds the separations")
    add_column_option(add, COLUMN_ROLES)
    add("--cosite", metavar="N", help="for cells without a co-site separation; default 1")
    add("--unit", metavar="U", help=f"channels are frequencies, in {', '.join(UNITS)}")
    add("--charset", metavar="NAME", help="of text in a code page, such as cp1251")
    add(
        "--reuse",
        metavar="D:S,...",
        help="for sites: separation S below distance D, as in 1.5:2,2.5:1",
    )
    add = parser.add_argument_group("restricting the channels").add_argument
    add("--allowed", action="append", metavar="LIST", help="for every cell, such as 1-62,70-124")
    add("--blocked", action="append", metavar="LIST", help="for every cell; may be repeated")
    add("--fixed", metavar="PLAN", help="a plan whose channels must stay")


def add_column_option(add: Callable[..., object], roles: Sequence[str]) -> None:
    about = f"the heading of a role's column, in any table; may be repeated: {', '.join(roles)}"
    add("--column", action="append", metavar="ROLE=HEADING", help=about)


def add_search_options(add: Callable[..., object]) -> None:
    add("--threads", type=int, metavar="N", help="default: the cores available, up to 8")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices; default 0")
    add("-q", "--quiet", action="store_true", help="show no progress")


def chosen_columns(options: argparse.Namespace) -> dict[str, list[str]] | None:
    columns: dict[str, list[str]] = {}
    for flag in options.column or ():
        role, is_pair, heading = flag.partition("=")
        if not is_pair:
            raise InputError(f"--column takes ROLE=HEADING, such as demand=TRX, not {flag!r}")
        columns.setdefault(role, []).append(heading)
    return columns or None


def with_columns(run: Command) -> Command:
    """Make --column hold for all that a command reads."""

    def run_with_columns(options: argparse.Namespace) -> int:
        from .._read.tables.chosen import choosing

        with choosing(chosen_columns(options)):
            return run(options)

    return run_with_columns


def add_objective_options(parser: argparse.ArgumentParser, default: str | None = "span") -> None:
    add = parser.add_argument
    add(
        "--objective",
        choices=OBJECTIVES,
        default=default,
        help=f"what to minimise; default {default or 'that of the result'}",
    )
    add("--current", metavar="PLAN", help="the plan on air, for changes, interference and worst")
    add("--tolerate", metavar="X", help="forbid two channels that cost more than this together")
    add("--move-cost", metavar="X", help="for each channel of the current plan that is given up")


def add_budget_option(add: Callable[..., object]) -> None:
    add("--max-moves", type=int, metavar="N", help="give up at most N channels of the current plan")


def read_instance(
    path: str,
    options: argparse.Namespace,
    announce: bool = False,
    result: "ResultFile | None" = None,
) -> "Instance":
    """Where no objective is given, that of the `result` file says if bare numbers are costs."""
    from .._problem.objectives import BY_NAME
    from .._read.given import Given
    from .._read.reader import describe, read_given

    flags = (options.cosite, options.charset, options.reuse, options.sheet, options.unit)
    if result is None:
        wants_costs = BY_NAME[options.objective].reads_costs(options.tolerate)
    else:
        from .._check.asked import weighs_costs

        wants_costs = weighs_costs(result, options.objective, options.tolerate)
    given = Given(path, options.demands, *flags, wants_costs)
    instance, title = read_given(given, options.format)
    if options.allowed is not None or options.blocked is not None:
        instance = instance.restrict(allowed=options.allowed, blocked=options.blocked)
    if options.move_cost is not None:
        instance = instance.restrict(move_cost=cost_flag(options.move_cost, "move cost"))
    if options.fixed is not None:
        from .._result.files import colors_of

        plan = colors_of(options.fixed, instance)
        try:
            instance = instance.restrict(fixed=plan)
        except InputError as error:
            raise InputError(f"{options.fixed}: {error}") from None
    if announce:
        tell(f"read {describe(instance, title)}")
    return instance


def cost_flag(text: str | None, what: str) -> "Decimal | None":
    from .._problem.notation import Notation

    return None if text is None else Notation().cost(text.strip(), what)


def channel_flag(text: str | None, what: str, instance: "Instance") -> int | None:
    """Read a flag such as --max-span, which is in the instance's unit."""
    from .._problem.notation import Notation

    return None if text is None else Notation(instance.unit).argument(text, what, MAX_COLOR)


def tell(message: str) -> None:
    """On standard error, which may be closed or full without harm to the work."""
    with suppress(OSError):
        print(f"bmcp: {message}", file=sys.stderr, flush=True)
