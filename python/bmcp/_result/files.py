"""Saves and reads results in any of their formats. Tables are imported only when they are used."""

import os
import re
from pathlib import Path
from typing import Any

from .._base.atomic import FilePath, suffix_among
from .._base.errors import InputError, import_extra, shorten
from .._problem.instance import Instance
from .._read.cost259.syntax import is_of_type
from .._read.tables.frames import is_frame
from .._read.tables.source import Source
from .json_file import read_document, to_document, write_document
from .outcome import Outcome

MAX_RESULT_BYTES = 200 * 2**20


def result_suffix(path: FilePath) -> str:
    suffix = suffix_among(path, (".json", ".csv", ".xlsx", ".html"), "a result file")
    if suffix == ".xlsx":
        import_extra("openpyxl", "excel")
    return suffix


def save_result(result: Outcome, path: FilePath) -> None:
    suffix = result_suffix(path)
    if suffix == ".json":
        write_document(to_document(result), path)
    elif suffix == ".html":
        from .page.of_result import write_result_page

        write_result_page(result, path)
    elif suffix == ".xlsx":
        from .workbook_file import write_workbook

        write_workbook(result, path)
    elif result.colors is None:
        raise InputError(
            f"{path}: not written, since there is no plan; a .json file holds the status"
        )
    else:
        from .csv_file import write_plan

        write_plan(result.colors, path, result.unit)


class ResultFile:
    """A result or a plan, read once. Its question is known before the instance is read, and stays
    the same afterwards."""

    def __init__(self, path: FilePath) -> None:
        self._source = source = Source(path, max_bytes=MAX_RESULT_BYTES)
        self.name, self.folder = (
            source.place.name,
            None if is_frame(path) or path == "-" else Path(path).parent,
        )
        is_json = re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", source.data[:4096])
        self._document = read_document(source) if is_json else None
        self.makes_claims = "status" in (self._document or ())  # or is it just a plan?
        self.objective = self._document.get("objective") if self._document else None
        self.tolerate = self._document.get("tolerate") if self._document else None

    def claims(self, instance: Instance, allow_unknown: bool = False) -> dict[str, Any]:
        """Return the fields of a JSON result. A table has only "colors"."""
        source = self._source.in_unit(instance.unit)
        if self._document:
            with source.place.blame(0):
                require_same_kind(self._document.get("unit"), instance)
            return self._document
        if is_of_type(source.head(), "ASSIGNMENT"):
            from .._read.cost259.assignment import read_assignment

            return {"colors": read_assignment(source, instance, allow_unknown)}
        from .plan_table import read_plan

        return {"colors": read_plan(source, instance, allow_unknown)}


def opened(result: Any) -> Any:
    """Read a result if it is given by its path, or as a DataFrame."""
    return (
        ResultFile(result) if isinstance(result, str | os.PathLike) or is_frame(result) else result
    )


def require_same_kind(unit: object, instance: Instance) -> None:
    """Any plan in hertz keeps the separations of an instance that was read as channel numbers."""
    if unit is not None and instance.unit is None:
        raise InputError(
            f"this result has frequencies in {shorten(unit)}, but the instance has channel "
            "numbers; read it with --unit (unit= in Python)"
        )


def colors_of(plan: Any, instance: Instance, allow_unknown: bool = False) -> Any:
    """The mapping in whatever may stand for a plan: a mapping, a Result, or a file."""
    if isinstance(plan := opened(plan), ResultFile):
        if (colors := plan.claims(instance, allow_unknown)["colors"]) is None:
            raise InputError(f"{plan.name}: this result has no plan")
        return colors
    if not isinstance(plan, Outcome):
        return plan
    require_same_kind(plan.unit, instance)
    if plan.colors is None:
        raise InputError("this result has no plan")
    return plan.colors
