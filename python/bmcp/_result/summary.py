"""A result in plain words, for a terminal or a notebook."""

import html
from collections.abc import Hashable
from itertools import islice

from .outcome import Outcome

_MAX_BOTTLENECK = 20
_MAX_ROWS = 200
_ARGUMENTS = {
    "clique": "a clique",
    "prices": "the price bound",
    "sets": "the independent-set bound",
    "search": "an exhaustive search",
    "sat": "a SAT refutation",
}


def display_name(label: Hashable) -> str:
    """Without control characters, which a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in str(label))


def verdict(result: Outcome) -> str:
    span, lower, asked = result.span, result.lower_bound, result.max_span
    if result.status == "optimal":
        return f"Span {span}, proven optimal."
    bounds = f"lower bound {lower}, gap {result.gap:.1%}"
    if result.status == "feasible":
        fits = "" if asked is None else f" It fits in {asked}."
        return f"Span {span}, not proven optimal ({bounds}).{fits}"
    opening = (
        "Nothing fits in" if result.status == "infeasible" else "Unknown whether a plan fits in"
    )
    return f"{opening} span {asked}. The best plan found has span {span} ({bounds})."


def _sentences(result: Outcome) -> list[str]:
    ending = "Interrupted after" if result.interrupted else "Took"
    sentences = [f"{verdict(result)} {ending} {result.seconds:.2f} s."]
    if result.bottleneck:
        ranked = sorted(result.bottleneck.items(), key=lambda item: -(item[1] or 0))
        cells = [
            display_name(label) + (f" (price {price:.4g})" if price else "")
            for label, price in ranked[:_MAX_BOTTLENECK]
        ]
        more = f" and {len(ranked) - len(cells)} more" if len(ranked) > len(cells) else ""
        sentences.append(
            f"Bottleneck: by {_ARGUMENTS[result.lower_bound_source]}, these cells alone need "
            f"span {result.lower_bound}: {', '.join(cells)}{more}."
        )
    if (certificate := result.certificate) and not certificate["complete"]:
        sentences.append(
            f"The certificate is incomplete: the solver reached a lower bound of "
            f"{certificate['uncertified_bound']}, but stopped before it could write the proof."
        )
    return sentences


def _rows(result: Outcome, limit: int | None) -> list[tuple[str, str, bool]]:
    return [
        (display_name(label), " ".join(map(str, colors)) or "-", label in result.bottleneck)
        for label, colors in islice(result.colors.items(), limit)
    ]


def as_text(result: Outcome, saved: bool) -> str:
    """A long plan is cut short only if it was saved whole."""
    rows = _rows(result, _MAX_ROWS if saved else None)
    width = min(max([4, *(len(name) for name, _, _ in rows)]), 40)
    lines = [*_sentences(result), "", f"{'cell':<{width}}  channels"]
    lines += [f"{name:<{width}}  {channels}" for name, channels, _ in rows]
    if len(rows) < len(result.colors):
        lines.append(f"... and {len(result.colors) - len(rows):,} more cells in the result file")
    return "\n".join(lines)


def as_html(result: Outcome) -> str:
    left = ' style="text-align:left"'
    parts = [f"<p>{html.escape(sentence)}</p>" for sentence in _sentences(result)]
    parts.append(f"<table><tr><th{left}>cell</th><th{left}>channels</th></tr>")
    for name, channels, is_bottleneck in _rows(result, _MAX_ROWS):
        cell = f"<b>{html.escape(name)}</b>" if is_bottleneck else html.escape(name)
        parts.append(f"<tr><td{left}>{cell}</td><td{left}>{channels}</td></tr>")
    parts.append("</table>")
    if len(result.colors) > _MAX_ROWS:
        parts.append(f"<p>... and {len(result.colors) - _MAX_ROWS:,} more cells</p>")
    # These classes keep MathJax from reading a $ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
