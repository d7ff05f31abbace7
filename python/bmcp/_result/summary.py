"""A result in plain words, for a terminal, a workbook or a notebook."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import islice

from .._problem.costs import Amount, plain_digits
from .._problem.units import heading_with_unit, with_unit
from .objectives import VIEWS
from .outcome import Outcome
from .presentation import cell_text
from .text import channel_list, display_name, number_in_unit, value_text

_MAX_BOTTLENECK = 20
_MAX_ROWS = 200
_ARGUMENTS = {
    "clique": "a clique",
    "prices": "the price bound",
    "band": "the price bound",
    "sets": "the independent-set bound",
    "search": "an exhaustive search",
    "refinement": "an exhaustive search",
    "sat": "a SAT refutation",
    "ranks": "a SAT refutation",
    "ruler": "the differences that intermodulation needs",
    "windows": "counting channels",
    "rules": "their own rules",
}


def _value(result: Outcome, number: Amount) -> str:
    return value_text(number, result._unit_of_value)


def _phrase(result: Outcome, template: str, number: Amount) -> str:
    return template.format(_value(result, number), s="s" * (number != 1))


def _gap(result: Outcome) -> str:
    """As a share of a frequency, the gap would depend on how far the band lies from 0 Hz."""
    if result._unit_of_value and result.value is not None:
        return f"gap {_value(result, result.value - result.lower_bound)}"
    return f"gap {result.gap:.1%}"


def progress_line(result: Outcome) -> str:
    bound = f"lower bound {_value(result, result.lower_bound)}"
    if result.value is None:
        return "no plan exists" if result.status == "infeasible" else f"no plan yet  {bound}"
    return f"{result.objective} {_value(result, result.value)}  {bound}  {_gap(result)}"


def verdict(result: Outcome) -> str:
    value, lower = result.value, _value(result, result.lower_bound)
    asked = None if result.max_span is None else with_unit(result.max_span, result.unit)
    if value is None:
        within = "" if asked is None else f" up to {'' if result.unit else 'channel '}{asked}"
        if result.tolerate is not None:
            most = plain_digits(result.tolerate)
            within += f" in which no two channels cost more than {most} (--tolerate)"
        if result.max_moves is not None:
            within += f" with at most {result.max_moves:,} moves"
        if result.status == "infeasible":
            return f"Infeasible: no plan exists{within}."
        return (
            f"Unknown whether a plan exists{within}: none was found, and no proof that there is "
            "none."
        )
    stated = _phrase(result, VIEWS[result.objective].stated, value)
    span = f" The span is {with_unit(result.span or 0, result.unit)}."
    span = "" if result._is_span else span
    if result.status == "optimal":
        return f"{stated}, proven optimal.{span}"
    bounds = f"lower bound {lower}, {_gap(result)}"
    if result.status == "feasible":
        fits = "" if asked is None else f" It fits in {asked}."
        return f"{stated}, not proven optimal ({bounds}).{span or fits}"
    opening = (
        "Nothing fits in" if result.status == "infeasible" else "Unknown whether a plan fits in"
    )
    best = f"The best plan found has span {_value(result, value)} ({bounds})."
    return f"{opening} span {asked}. {best}"


def sentences(result: Outcome) -> list[str]:
    ending = "Interrupted after" if result.interrupted else "Took"
    said = [f"{verdict(result)} {ending} {result.seconds:.2f} s."]
    if result.bottleneck:
        is_obstacle = result._is_impossible or (
            result.status == "infeasible" and result._is_minimal
        )
        said.append(_obstacle(result) if is_obstacle else _bottleneck(result))
    if result._remark:
        said.append(display_name(result._remark))
    if (certificate := result.certificate) and not certificate["complete"]:
        reached = certificate["uncertified_bound"]
        found = (
            "found that no plan exists"
            if reached is None
            else f"reached a lower bound of {_value(result, Decimal(str(reached)))}"
        )
        said.append(
            f"The certificate is incomplete: the solver {found}, but stopped before it could write "
            "the proof."
        )
    return said


def _cells(result: Outcome, with_prices: bool) -> str:
    ranked = sorted(result.bottleneck.items(), key=lambda item: -(item[1] or 0))
    cells = [
        display_name(label)
        + (
            f" (price {number_in_unit(price, result._unit_of_value):.4g})"
            if price and with_prices
            else ""
        )
        for label, price in ranked[:_MAX_BOTTLENECK]
    ]
    more = f" and {len(ranked) - len(cells)} more" if len(ranked) > len(cells) else ""
    return ", ".join(cells) + more


def _bottleneck(result: Outcome) -> str:
    if result._parts:
        return _dearest_parts(result)
    argument = _ARGUMENTS.get(result.lower_bound_source, result.lower_bound_source)
    effect = _phrase(result, VIEWS[result.objective].forced, result.lower_bound)
    return f"Bottleneck: by {argument}, these cells alone {effect}: {_cells(result, True)}."


def _dearest_parts(result: Outcome) -> str:
    said = []
    for part in result._parts:
        names = ", ".join(map(display_name, part.named))
        cells = (
            f"{names} alone" if len(part.named) == part.size else f"a part of {part.size:,} cells"
        )
        most = f", where {names} pay most" * (0 < len(part.named) < part.size)
        said.append(f"{_value(result, part.excess)} among {cells}{most}")
    return f"Bottleneck: no plan avoids {'; another '.join(said)}."


def _obstacle(result: Outcome) -> str:
    count, cells = len(result.bottleneck), _cells(result, False)
    if count == 1:
        return (
            f"Bottleneck: the cell {cells} cannot be served, even alone. Allow it more channels, "
            "or lower its demand."
        )
    others = " Without any one of them the others fit." if result._is_minimal else ""
    return (
        f"Bottleneck: these {count} cells cannot be served together: {cells}.{others} Allow one of "
        "them more channels, free a fixed channel, or lower a demand or a separation among them."
    )


def _findings(result: Outcome) -> list[str]:
    return VIEWS[result.objective].findings(result)


def _rows(result: Outcome, limit: int | None) -> list[tuple[str, str, bool]]:
    return [
        (display_name(label), channel_list(colors, result.unit) or "-", label in result.bottleneck)
        for label, colors in islice((result.colors or {}).items(), limit)
    ]


def as_text(result: Outcome, saved: bool) -> str:
    """A long plan is cut short only if it was saved whole."""
    lines = sentences(result)
    if findings := _findings(result):
        lines += ["", *findings]
    if result.colors is not None:
        rows = _rows(result, _MAX_ROWS if saved else None)
        width = min(max([4, *(len(name) for name, _, _ in rows)]), 40)
        lines += ["", f"{'cell':<{width}}  {heading_with_unit('channels', result.unit)}"]
        lines += [f"{name:<{width}}  {channels}" for name, channels, _ in rows]
        if len(rows) < len(result.colors):
            lines.append(
                f"... and {len(result.colors) - len(rows):,} more cells in the result file"
            )
    return "\n".join(lines)


def as_html(result: Outcome) -> str:
    plan: list[Sequence[object]] = [["cell", heading_with_unit("channels", result.unit), ""]]
    plan += [[*row, "bottleneck" * is_tight] for *row, is_tight in _rows(result, None)]
    said = sentences(result) + _findings(result)[:_MAX_ROWS]
    return table_as_html(said, plan if result.colors is not None else [])


def table_as_html(sentences: list[str], *tables: Sequence[Sequence[object]]) -> str:
    """Write a summary for a notebook. The first row of a table is its heading."""
    import html

    def line(tag: str, row: Sequence[object]) -> str:
        texts = (html.escape(cell_text(value)) for value in row)
        cells = (f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts)
        return f"<tr>{''.join(cells)}</tr>"

    parts = [f"<p>{html.escape(text)}</p>" for text in sentences]
    for heading, *rows in filter(None, tables):
        body = "".join(line("td", row) for row in rows[:_MAX_ROWS])
        parts.append(f"<table>{line('th', heading)}{body}</table>")
        if len(rows) > _MAX_ROWS:
            parts.append(f"<p>... and {len(rows) - _MAX_ROWS:,} more cells</p>")
    # These classes keep MathJax from reading a $ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
