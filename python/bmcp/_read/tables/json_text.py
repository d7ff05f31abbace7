"""JSON from an untrusted file."""

import json
from typing import Any

from ..._base.errors import InputError, shorten
from ..._base.exact_json import exact_number
from .source import Source


def parse_json(source: Source, max_values: int, max_containers: int) -> Any:
    """Each value costs far more memory parsed than as text, hence the limits."""
    place, data = source.place, source.data
    if data.count(b",") > max_values or data.count(b"[") + data.count(b"{") > max_containers:
        raise place.error(0, f"holds more than the limit of {max_values:,} values")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise place.error(0, f"the key {shorten(key)} appears twice")
            fields[key] = value
        return fields

    try:
        return json.loads(
            source.text(), object_pairs_hook=without_repeats, parse_float=exact_number
        )
    except json.JSONDecodeError as error:
        raise place.error(error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise place.error(
            0, "not usable JSON: a number is too long or the nesting too deep"
        ) from None
