"""The command line. Each command's module imports its heavy parts only when it runs."""

import argparse
import gc
import importlib
import io
import logging
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn, TextIO

from .. import __version__
from .._base.errors import InputError
from .._base.signals import endings_as_ctrl_c
from .options import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, tell

_COMMANDS = ("solve", "check", "export", "generate", "batch")  # a module each
_TRADES = ("mics", "wifi", "gsm", "pci")  # a folder each, in _trades
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # more than all the imports make


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="bmcp", description="An exact solver for the Bandwidth Multicoloring Problem."
    )
    parser.add_argument("--version", action="version", version=f"bmcp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    first = list(sys.argv[1:] if arguments is None else arguments)[:1]
    # Describing the commands that do not run would slow every start.
    names = (*_TRADES, *_COMMANDS)
    for name in [name for name in first if name in names] or names:
        if name in _TRADES:
            importlib.import_module(".trade", __name__).register(commands, name)
        else:
            importlib.import_module(f".{name}", __name__).register(commands)
    options = parser.parse_args(arguments)

    handler = _WarningPrinter(logging.WARNING)
    logging.getLogger("bmcp").addHandler(handler)
    try:
        with endings_as_ctrl_c():
            status: int = options.run(options)
            return status
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        tell("error: the input is too large for the memory available")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return 0  # the reader has all that it wants
    except OSError as error:  # files report their own failures, so this is mostly standard output
        tell(f"error: {error.filename or 'cannot write the output'}: {error.strerror or error}")
        return BAD_INPUT
    except Exception as error:  # Python's own status for this would be that of a false claim
        logging.getLogger("bmcp").debug("internal error", exc_info=error)
        tell(f"internal error, please report it: {type(error).__name__}: {error}")
        return INTERNAL_ERROR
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
    # Modules leave no garbage, and searching them for it would slow the start and the exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = main()
    gc.freeze()
    is_stuck = False
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError as error:
        is_stuck = True  # a normal exit would try to flush again
        if not isinstance(error, BrokenPipeError) and status == 0:
            tell(f"error: cannot write the output: {error.strerror}")
            status = BAD_INPUT
    # A stopped SAT solver may take seconds to notice. Everything is saved, so do not wait.
    if is_stuck or threading.active_count() > 1:
        os._exit(status)
    try:
        sys.stderr.flush()
    except (OSError, AttributeError):
        os._exit(status)
    sys.exit(status)
