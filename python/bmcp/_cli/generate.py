"""bmcp generate"""

import argparse
import random
import sys
from typing import TYPE_CHECKING

from .._base.errors import InputError, require_whole
from .._base.limits import MAX_CHANNELS, MAX_SEPARATION, MAX_VERTICES
from .options import Commands

if TYPE_CHECKING:
    from .._problem.instance import Instance

_MAX_CROWDED_VERTICES = 10_000  # in a square of fixed size, the edges grow quadratically


def register(commands: Commands) -> None:
    about = "make a test instance, as a DIMACS file"
    parser = commands.add_parser("generate", help=about, description=about)
    families = parser.add_subparsers(metavar="FAMILY", required=True)

    geometric = families.add_parser("geometric", help="random points in a square, like GEOM")
    add = geometric.add_argument
    add("-n", "--vertices", type=int, default=40, metavar="N", help="default 40")
    add("--kind", choices=("sparse", "a", "b"), default="sparse", help="a and b are dense")
    add("--constant-density", action="store_true", help="grow the square with the vertices")
    geometric.set_defaults(run=_run_geometric)

    hexagonal = families.add_parser("hexagonal", help="a cellular network; by default Philadelphia")
    add = hexagonal.add_argument
    add("--grid", type=int, nargs=2, metavar=("ROWS", "COLUMNS"), help="instead of Philadelphia's")
    add(
        "--demands",
        metavar="D",
        help="a number for all cells, a list such as 3,1,4, random:MAX, or Philadelphia's d1 or "
        "d2; default d1, or random:20 on a grid",
    )
    add("--reuse", type=int, default=7, metavar="N", help="squared reuse distance; default 7")
    add("--adjacent", type=int, default=2, metavar="N", help="separation of neighbours; default 2")
    add("--cosite", type=int, default=5, metavar="N", help="co-site separation; default 5")
    hexagonal.set_defaults(run=_run_hexagonal)

    for family in (geometric, hexagonal):
        family.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
        family.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def _run_geometric(options: argparse.Namespace) -> int:
    from .._problem.generate import geometric

    spread = options.constant_density
    most = MAX_VERTICES if spread else _MAX_CROWDED_VERTICES
    size = require_whole(options.vertices, "--vertices", 1, most)
    recipe = f"geometric --vertices {size} --kind {options.kind} --seed {options.seed}"
    recipe += " --constant-density" if spread else ""
    return _write(geometric(size, options.kind, options.seed, spread), recipe, options.output)


def _run_hexagonal(options: argparse.Namespace) -> int:
    from .._problem.generate import grid_centres, hexagonal, philadelphia_centres

    recipe = "hexagonal"
    if options.grid:
        rows = require_whole(options.grid[0], "the number of rows", 1, MAX_VERTICES)
        columns = require_whole(options.grid[1], "the number of columns", 1, MAX_VERTICES // rows)
        centres = grid_centres(rows, columns)
        recipe += f" --grid {rows} {columns}"
    else:
        centres = philadelphia_centres()
    demands = options.demands or ("random:20" if options.grid else "d1")
    instance = hexagonal(
        centres,
        _demands(demands, len(centres), options.seed),
        require_whole(options.reuse, "--reuse", 1, 1000),
        require_whole(options.adjacent, "--adjacent", 0, MAX_SEPARATION),
        require_whole(options.cosite, "--cosite", 1, MAX_SEPARATION),
    )
    recipe += f" --demands {demands} --reuse {options.reuse} --adjacent {options.adjacent}"
    recipe += f" --cosite {options.cosite} --seed {options.seed}"
    return _write(instance, recipe, options.output)


def _demands(text: str, size: int, seed: int) -> list[int]:
    from .._problem.generate import PHILADELPHIA_DEMANDS, random_demands

    if text.lower() in PHILADELPHIA_DEMANDS:
        return list(PHILADELPHIA_DEMANDS[text.lower()])
    try:
        numbers = [int(field) for field in text.removeprefix("random:").split(",")]
    except ValueError:
        raise InputError(f"--demands takes numbers, random:MAX, d1 or d2, not {text!r}") from None
    if text.startswith("random:"):
        largest = require_whole(numbers[0], "the largest demand", 1, MAX_CHANNELS)
        return random_demands(size, largest, random.Random(seed))
    numbers = [require_whole(number, "a demand", 0, MAX_CHANNELS) for number in numbers]
    return numbers * size if len(numbers) == 1 else numbers


def _write(instance: "Instance", recipe: str, output: str | None) -> int:
    from .._base.atomic import write_lines
    from .._export.dimacs import dimacs_lines

    lines = dimacs_lines(instance, [f"bmcp generate {recipe}"])
    if output in (None, "-"):
        sys.stdout.writelines(lines)
    else:
        write_lines(str(output), lines)
    return 0
