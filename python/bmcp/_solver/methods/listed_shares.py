"""Says which engines suit a listed board, and how much work they get. params.py has the reasons."""

from ..._problem.rules.intermod import Intermod
from ..objectives import Interference, Service, Span
from ..rules import NATIVE_KINDS
from ..state.evidence import INFINITE
from ..state.listed_board import ListedBoard
from .plain_shares import has_short_separations, has_small_demands


def suits_eviction(board: ListedBoard) -> bool:
    """Elsewhere repair is the better, since it can slide channels apart. A network without
    separations has only conflicts, which are like short ones."""
    is_short = has_short_separations(board) or not len(board.graph.edges)
    return has_small_demands(board) and is_short


def has_lazy_kinds(board: ListedBoard) -> bool:
    """Whether it has rules that only SAT can keep."""
    return not board.band.kinds <= NATIVE_KINDS


def suits_walks(board: ListedBoard) -> bool:
    """Walks and the relaxation know nothing of duplex pairs. With many, they miss the span."""
    most = board.params.network.max_duplex_share * len(board.needy)
    return not isinstance(board, Span) or len(board.band.duplex) <= most


def of_listed_squeeze(board: ListedBoard) -> float:
    shares = board.params.shares
    return max(shares.least_listed_squeeze, shares.listed_squeeze / board.mean_demand)


def of_listed_sat(board: ListedBoard) -> float:
    if has_lazy_kinds(board):
        return of_lazy_sat(board)
    return board.params.shares.listed_sat / board.mean_demand**2


def of_lazy_sat(board: ListedBoard) -> float:
    shares, entries = board.params.shares, len(board.band.owners) * max(1, board.band.width)
    return min(shares.carriers, shares.lazy_sat_entries / entries)


def has_intermod(board: ListedBoard) -> bool:
    return Intermod.key in board.band.kinds


def of_annealing(board: Interference, is_second: bool) -> float:
    shares = board.params.shares
    is_hopeless = len(board.needy) > shares.most_provable and board.best > 3 * board.goal
    if is_hopeless and len(board.request.current):
        return shares.annealing_without_proof
    share = shares.further_annealing if is_second else shares.annealing_of_costs
    has_ended_round = board.notes.best_annealed < INFINITE
    annealed, best = board.notes.best_annealed - board.floor, board.best - board.floor
    is_outdone = has_ended_round and best < shares.outdone_below * annealed
    is_spent = (
        board.notes.whole_excess is not None and board.notes.barren_rounds >= shares.barren_rounds
    )
    return share * shares.outdone_annealing if is_outdone or is_spent else share


def of_whole_search(board: Interference) -> float:
    shares = board.params.shares
    is_close = (board.notes.whole_excess or 0) > (1 - shares.near_gap) * (board.best - board.floor)
    is_small = len(board.needy) - len(board.band.duplex) <= shares.near_groups
    return shares.near_search if is_close or is_small else shares.far_search


def of_second_listed_sat(board: ListedBoard) -> float:
    return of_listed_sat(board) * board.params.shares.second_sat


def suits_carriers(board: ListedBoard) -> bool:
    """No other engine finds plans for ranked service."""
    return has_intermod(board) or isinstance(board, Service)
