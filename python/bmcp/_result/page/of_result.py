"""The page of a `Result`, which has no trade to supply its words."""

from ..._base.atomic import FilePath
from ..._problem.objectives import BY_NAME
from ..._problem.placed import Placed
from ..._problem.plan import rows_of_plan
from ..._problem.rules.intermod import Intermod
from ..._problem.units import heading_with_unit, with_unit
from ..maps import map_of_result
from ..outcome import Outcome
from ..presentation import Figure, PlanTable, Presentation, Spectrum
from ..products import nearest_products
from ..summary import sentences
from ..text import channel_list, value_text
from . import write_page


def write_result_page(result: Outcome, path: FilePath) -> None:
    cells, unit = list(result.colors or ()), result._unit_of_value
    before, after = (
        None if own is None else value_text(own, unit)
        for own in (result._current_value, result.value)
    )
    figures = {
        result.objective: Figure(before, after),
        "lower bound": Figure(None, value_text(result.lower_bound, unit)),
    }
    moves = {cell: len(given_up) for cell, (given_up, _) in result.moves.items()}
    if result.current:
        figures["moves"] = Figure(None, sum(moves.values()))
    shown = Presentation(
        title="Channel plan",
        is_good=result.status in ("optimal", "feasible"),
        verdict=sentences(result),
        question=_question(result),
        notes=[],
        figures=figures if cells else {},
        violations=[],
        table=_table(result),
        moved=frozenset(row for row, cell in enumerate(cells) if cell in moves),
    )
    write_page(path, shown, map_of_result(result) if cells else None, _spectrum(result))


def _question(result: Outcome) -> str:
    top = None if result.max_span is None else with_unit(result.max_span, result.unit)
    if top and result._is_span:
        return f"Is there a plan up to {top}?"
    parts = [f"Minimise the objective {result.objective}"]
    if top:
        parts.append(f"in the band up to {top}")
    if result.max_moves is not None:
        parts.append(f"with at most {result.max_moves} moves")
    if result.tolerate is not None:
        parts.append(f"where no two channels cost more than {result.tolerate}")
    return ", ".join(parts) + "."


def _table(result: Outcome) -> PlanTable:
    plan, unit, loads, short = result.colors or {}, result.unit, result.loads, result.shortfall
    columns: dict[str, list[object]] = {
        "cell": list(plan),
        heading_with_unit("channels", unit): [channel_list(own, unit) for own in plan.values()],
    }
    if result.current:
        was = [channel_list(result.current.get(cell, ()), unit) for cell in plan]
        columns[heading_with_unit("was", unit)] = list(was)
    if loads and result.current:
        columns["load before"] = [own.before for own in loads.values()]
    if loads:
        columns["load"] = [own.after for own in loads.values()]
        columns["worst neighbour"] = [own.worst_neighbour for own in loads.values()]
    if BY_NAME[result.objective].is_partial:
        columns["short by"] = [short.get(cell) for cell in plan]
    if result.bottleneck:
        columns["bottleneck"] = ["yes" if cell in result.bottleneck else None for cell in plan]
    return PlanTable.of(columns)


def _spectrum(result: Outcome) -> Spectrum | None:
    instance = result._instance
    rules = instance._rules if instance else None
    if not result.colors or not (result.unit or (rules and Intermod.key in rules.kinds)):
        return None
    rows = rows_of_plan(result.colors.values())
    placed = Placed(rows[:, 0], rows[:, 1], list(result.colors), result.unit)
    blocked = [set(palette.blocked.intervals) for palette in rules.palettes] if rules else [set()]
    return Spectrum(
        unit=result.unit,
        carriers=[(row, channel) for row, channel in rows.tolist()],
        exclusions=[(*ends, "blocked") for ends in sorted(set.intersection(*blocked))],
        products=nearest_products(rules, placed),
    )
