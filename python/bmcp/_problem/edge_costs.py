"""What the costs of an edge mean, whether they are columns of a table or attributes in a graph."""

from collections.abc import Callable, Collection, Hashable
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from .._base.errors import InputError
from .builder import GraphBuilder

_Key = TypeVar("_Key", bound=Hashable)

COST_HINT = "give --objective interference (costs=True in Python)"
NUMBERS_OF_INTERFERENCE = ("interference", "weight", "handovers")


class CostFields(NamedTuple, Generic[_Key]):
    """These are the columns or attributes that hold costs."""

    soft: _Key | None = None  # it makes the edge's separation soft
    co: _Key | None = None
    adjacent: _Key | None = None

    def in_use(self) -> list[_Key]:
        return [key for key in self if key is not None]


def cost_attributes(
    present: Collection[str], wants_costs: bool, holds_costs: Callable[[str], bool]
) -> CostFields[str]:
    """Choose among the attributes of a graph's edges. Unless costs are wanted, an attribute counts
    only if `holds_costs` finds its values fit for that."""
    named = [
        name if name in present and (wants_costs or holds_costs(name)) else None
        for name in ("cost", "co", "adjacent")
    ]
    if any(named) or not wants_costs:
        return CostFields(*named)
    return CostFields(co=next((name for name in NUMBERS_OF_INTERFERENCE if name in present), None))


def add_edge(
    builder: GraphBuilder,
    u: int,
    v: int,
    separation: int | None,
    costs: Collection[Decimal | None],
    line: int = 0,
) -> None:
    """`costs` has a value or None for each of the `CostFields`. An edge that says nothing at all
    is a hard separation of 1."""
    soft, co, adjacent = costs
    has_profile = co is not None or adjacent is not None
    if soft is not None:
        builder.costs.add_soft(u, v, 1 if separation is None else separation, soft, line)
    elif separation is not None or not has_profile:
        builder.add(u, v, 1 if separation is None else separation, line)
    if adjacent and builder.unit:
        raise InputError(
            f"{builder.locate(line)}frequencies have no adjacent channel; give the distance as a "
            "separation with a cost"
        )
    if has_profile:
        builder.costs.add_co_and_adjacent(u, v, co or Decimal(0), adjacent or Decimal(0), line)
