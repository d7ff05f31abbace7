"""The command line. Each command's module imports its heavy parts only when it runs."""

import argparse
import io
import logging
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn, TextIO

from .. import __version__
from .._base.errors import InputError
from . import batch, check, export, generate, solve
from .options import BAD_INPUT, INTERRUPTED, tell


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="bmcp", description="An exact solver for the Bandwidth Multicoloring Problem."
    )
    parser.add_argument("--version", action="version", version=f"bmcp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (solve, check, export, generate, batch):
        command.register(commands)
    options = parser.parse_args(arguments)

    handler = _WarningPrinter(logging.WARNING)
    logging.getLogger("bmcp").addHandler(handler)
    try:
        status: int = options.run(options)
        return status
    except InputError as error:
        print(f"bmcp: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("bmcp: error: the input is too large for the memory available", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        logging.getLogger("bmcp").removeHandler(handler)


class _WarningPrinter(logging.Handler):
    @property
    def stream(self) -> TextIO:
        """Shows the library that its warnings are on screen already."""
        return sys.stderr

    def emit(self, record: logging.LogRecord) -> None:
        tell(f"warning: {record.getMessage()}")


def run() -> NoReturn:
    # Nothing here multiplies matrices, and starting BLAS threads slows every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = 0
    try:
        with suppress(BrokenPipeError):
            status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(status)  # the reader has left; a normal exit would try to flush again
    if threading.active_count() > 1:
        # A stopped SAT solver may take seconds to notice. Everything is saved, so do not wait.
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
