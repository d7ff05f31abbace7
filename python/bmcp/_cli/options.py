"""What the commands share: exit statuses, and the options that say how to read an instance."""

import argparse
import os
from typing import TYPE_CHECKING, TypeAlias

from .._base.errors import InputError
from .._base.limits import FORMATS

if TYPE_CHECKING:
    from .._problem.instance import Instance

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

FALSE_CLAIM = 1
BAD_INPUT = 2
INTERRUPTED = 130

FILE_HELP = "the instance: DIMACS, a matrix or an edge list, also gzipped; - for standard input"


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the instance")
    group.add_argument("--format", choices=FORMATS, help="default: recognised by content")
    group.add_argument("--demands", metavar="FILE", help="a file or sheet that holds the demands")
    group.add_argument(
        "--cosite", type=int, default=1, metavar="N", help="for cells without a co-site separation"
    )
    group.add_argument("--charset", metavar="NAME", help="of text in a code page, such as cp1251")


def read_instance(path: str, options: argparse.Namespace) -> "Instance":
    from .._read.reader import read

    return read(
        path,
        format=options.format,
        demands=options.demands,
        cosite=options.cosite,
        charset=options.charset,
    )


def refuse_overwriting(output: str, *inputs: str | None) -> None:
    for path in inputs:
        if path and os.path.realpath(path) == os.path.realpath(output):
            raise InputError(f"{output}: writing here would overwrite the input")
