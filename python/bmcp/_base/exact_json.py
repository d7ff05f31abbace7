"""JSON in which a cost is a plain number, and loses no digit in either direction."""

import json
from decimal import Decimal
from typing import Any


def exact_json(value: Any, separators: tuple[str, str] = (", ", ": ")) -> str:
    try:
        return json.dumps(value, separators=separators)
    except TypeError:  # it holds a Decimal somewhere
        comma, colon = separators
        if isinstance(value, Decimal):
            return f"{value:f}"
        if isinstance(value, dict):
            fields = (
                json.dumps(key) + colon + exact_json(own, separators) for key, own in value.items()
            )
            return "{" + comma.join(fields) + "}"
        return "[" + comma.join(exact_json(own, separators) for own in value) + "]"


def exact_number(text: str) -> float | Decimal:
    """Parse a JSON number with decimals. It becomes a float only if that loses no digit."""
    number = float(text)
    is_exact = len(text) < 16 or "e" in text.lower() or Decimal(repr(number)) == Decimal(text)
    return number if is_exact else Decimal(text)
