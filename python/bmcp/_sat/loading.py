"""Builds encodings and solvers, refusing beforehand what would not fit in memory."""

from .. import _core
from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.graph import Graph
from .native import native

# Peak use of CaDiCaL, including its watch lists and the copies that it makes to collect garbage.
_BYTES_PER_CLAUSE = 170
_BYTES_PER_VARIABLE = 350
_MAX_VARIABLES = 2**29

# A descent calls the solver once for each span, and preprocessing runs again on every call. These
# formulas also propagate along long chains, which makes restarts and inprocessing dear.
_OPTIONS = {
    **dict.fromkeys(("lucky", "preprocesslight", "inprobing", "elim", "subsume", "walk"), 0),
    "stabilize": 0,
    "restartint": 100,
}
# A question about the number of channels is one long search. There inprocessing pays, since it
# merges the variables of duplex partners. It was 1.5 to 3 times as fast on the hard CALMA networks.
_LONG_SEARCH_OPTIONS = dict.fromkeys(("lucky", "preprocesslight", "elim", "walk"), 0)


def estimate_bytes(graph: Graph, span: int, name: str) -> float:
    variables, clauses = _core.estimate_size(name, native(graph), span)
    return variables * _BYTES_PER_VARIABLE + clauses * _BYTES_PER_CLAUSE


def fits_in_memory(graph: Graph, span: int, name: str) -> bool:
    room = min(0.8 * memory_limit(), _MAX_VARIABLES * _BYTES_PER_VARIABLE)
    return estimate_bytes(graph, span, name) <= room


def checked_encoding(graph: Graph, span: int, name: str) -> _core.Encoding:
    if not fits_in_memory(graph, span, name):
        clauses = _core.estimate_size(name, native(graph), span)[1]
        other = "window or auto" if fits_in_memory(graph, span, "window") else "auto"
        raise InputError(
            f"the {name} encoding at span {span} is too large: about {clauses / 1e6:,.0f} million "
            f"clauses and {estimate_bytes(graph, span, name) / 1e9:,.1f} GB, with "
            f"{memory_limit() / 1e9:,.1f} GB of memory here; use the method {other} instead"
        )
    return _core.Encoding(name, native(graph), span)


def load(
    encoding: _core.Encoding, stop: _core.Stop, seed: int = 0, proof_bytes: int = 0
) -> _core.LoadedEncoding:
    """A solver that holds the encoding's clauses. Raises Stopped if `stop` comes first."""
    return _core.LoadedEncoding(encoding, options(seed), proof_bytes, stop)


def options(seed: int, is_long_search: bool = False) -> dict[str, int]:
    chosen = _LONG_SEARCH_OPTIONS if is_long_search else _OPTIONS
    if not seed:
        return chosen
    # By itself the seed first matters after 15,000 conflicts. A burst of random decisions at the
    # start, and no more for a long time, sends each seed its own way.
    burst = {"randec": 1, "randecinit": 2, "randecint": 10**8}
    # CaDiCaL adds its count of decisions to the seed, so near seeds would draw the same numbers.
    return {**chosen, **burst, "seed": seed * 2_654_435_761 % 2_000_000_000}
