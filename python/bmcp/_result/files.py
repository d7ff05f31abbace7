"""Saves and reads results in any of their formats. Tables are imported only when they are used."""

import os
import re
from typing import Any

from .._base.atomic import FilePath, suffix_among
from .._base.errors import InputError, import_extra
from .._problem.instance import Instance
from .._read.tables.source import Source
from .json_file import read_document, to_document, write_document
from .outcome import Outcome

_MAX_RESULT_BYTES = 200 * 2**20


def result_suffix(path: FilePath) -> str:
    suffix = suffix_among(path, (".json", ".csv", ".xlsx"), "a result file")
    if suffix == ".xlsx":
        import_extra("openpyxl", "excel")
    return suffix


def save_result(result: Outcome, path: FilePath) -> None:
    suffix = result_suffix(path)
    if suffix == ".json":
        write_document(to_document(result), path)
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


def read_claims(path: FilePath, instance: Instance, allow_unknown: bool = False) -> dict[str, Any]:
    """The fields of a JSON result; a table has only "colors"."""
    source = Source(path, max_bytes=_MAX_RESULT_BYTES, unit=instance.unit)
    if re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", source.data[:4096]):
        return read_document(source)
    from .plan_table import read_plan

    return {"colors": read_plan(source, instance, allow_unknown)}


def colors_of(plan: Any, instance: Instance, allow_unknown: bool = False) -> Any:
    """The mapping in whatever may stand for a plan: a mapping, a Result, or a file."""
    if isinstance(plan, str | os.PathLike):
        if (colors := read_claims(plan, instance, allow_unknown)["colors"]) is None:
            raise InputError(f"{os.fspath(plan)}: this result has no plan")
        return colors
    if isinstance(plan, Outcome) and plan.colors is None:
        raise InputError("this result has no plan")
    return plan.colors if isinstance(plan, Outcome) else plan
