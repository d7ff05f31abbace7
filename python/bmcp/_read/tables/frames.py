"""A DataFrame is read as the CSV file that it would save, so that it follows the same rules."""

from typing import Any


def is_frame(given: object) -> bool:
    return hasattr(given, "to_csv") and hasattr(given, "columns")


def frame_as_csv(frame: Any) -> bytes:
    """An index that only numbers the rows is left out."""
    for column in frame.select_dtypes("float32"):  # its last digits are noise once it is widened
        frame = frame.astype({column: str}).astype({column: float})
    has_names = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    repeats_column = any(name in frame.columns for name in frame.index.names if name)
    text: str = frame.to_csv(index=has_names and not repeats_column, float_format=_digits)
    return text.encode(errors="backslashreplace")


def _digits(number: float) -> str:
    """With just three decimals, a number could pass for one with a thousands separator."""
    text = f"{number:.15g}"
    return text + "0" * (text[-4:-3] == "." and "e" not in text)
