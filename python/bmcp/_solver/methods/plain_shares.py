"""Says which engines suit a piece, and how much work they get. params.py has the reasons."""

from ..state.board import AnyBoard
from ..state.pieces import Piece


def has_short_separations(board: AnyBoard) -> bool:
    """Whether they are mostly 1."""
    return bool(board.graph.edges[:, 2].sum() < 2 * len(board.graph.edges))


def has_small_demands(board: AnyBoard) -> bool:
    return board.mean_demand <= board.params.climbing_demand


def is_like_plain_coloring(piece: Piece) -> bool:
    return has_small_demands(piece) and has_short_separations(piece)


def suits_sat(piece: Piece) -> bool:
    return piece.mean_demand == 1 or is_like_plain_coloring(piece)


def suits_wide_cores(piece: Piece) -> bool:
    """Growth soon reaches all of a small piece, and an order says little of short separations."""
    return len(piece.graph) > piece.params.wide.sizes[0] and not has_short_separations(piece)


def of_one_wide_core(piece: Piece) -> float:
    shares, gap = piece.params.shares, max(1, piece.best - piece.goal) / piece.best
    return shares.wide * min(1, gap / shares.wide_gap)


def of_plain_squeeze(piece: Piece) -> float:
    shares = piece.params.shares
    if is_like_plain_coloring(piece):
        return shares.squeeze_on_short_separations
    least, most = shares.squeeze_range
    return min(max(least, piece.mean_demand / shares.squeeze_demand), most)


def of_plain_sat(piece: Piece) -> float:
    shares = piece.params.shares
    if piece.mean_demand == 1:
        return shares.sat_on_unit_demands
    return shares.sat_per_demand / piece.mean_demand


def of_climbing(piece: Piece) -> float:
    return of_plain_sat(piece) * piece.params.shares.climbing_per_sat


def of_tight(piece: Piece) -> float:
    shares = piece.params.shares
    return min(shares.tight_per_demand * piece.mean_demand, shares.most_tight)


def of_sets(piece: Piece) -> float:
    return piece.params.shares.sets / piece.max_separation**2
