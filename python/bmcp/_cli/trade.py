"""The command of any trade. It calls the trade's Python function with the flags that were given."""

import argparse
import importlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import TYPE_CHECKING

from .._base.signals import uninterrupted
from .options import (
    FALSE_CLAIM,
    INTERRUPTED,
    Commands,
    add_column_option,
    add_search_options,
    chosen_columns,
    tell,
)
from .progress import status_line

if TYPE_CHECKING:
    from .._trades.result import TradeResult


def register(commands: Commands, name: str) -> None:
    flags = importlib.import_module(f".._trades.{name}.flags", __package__)
    parser = commands.add_parser(name, help=flags.ABOUT, description=flags.ABOUT)
    flags.add_flags(parser.add_argument)
    add = parser.add_argument_group("for every trade").add_argument
    about = "a .csv, .xlsx or .html file; may be repeated"
    add("-o", "--output", action="append", metavar="PLAN", help=about)
    add("--audit", action="store_true", help="only value the plan on air, and list what it breaks")
    add("--network", metavar="OUT.json", help="save the instance, for solve, check and export")
    add_column_option(add, flags.ROLES)
    add("--charset", metavar="NAME", help="of text in a code page, such as cp1251")
    add("--time-limit", type=float, default=10, metavar="S", help="seconds; default 10")
    add_search_options(add)
    parser.set_defaults(run=partial(_run, name))


def _run(name: str, options: argparse.Namespace) -> int:
    from .._trades.job import Watcher

    live = ExitStack()

    class Terminal(Watcher):
        is_watching = not options.quiet

        def read(self, notes: list[str]) -> None:
            for note in notes:
                tell(note)
            self._show = live.enter_context(status_line(options.quiet or options.audit))

        def progress(self, line: str) -> None:
            self._show(line)

        def deliver(self, result: "TradeResult", save: Callable[[], None]) -> None:
            """Print the result even if saving it fails."""
            live.close()
            is_saved = False
            with uninterrupted(), suppress(BrokenPipeError):
                try:
                    save()
                    is_saved = bool(options.output)
                finally:
                    print(result._shown.as_text(is_saved))

    function = getattr(importlib.import_module(f".._trades.{name}.trade", __package__), name)
    given = {
        key: own for key, own in vars(options).items() if key not in ("run", "column", "quiet")
    }
    with live:
        result = function(**given, columns=chosen_columns(options), _watcher=Terminal())
    if result.interrupted:
        return INTERRUPTED
    return 0 if result._shown.is_good else FALSE_CLAIM
