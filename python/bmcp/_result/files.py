"""Saves and reads results in either format."""

import re
from typing import Any

from .._base.atomic import FilePath, suffix_among
from .._problem.instance import Instance
from .._read.tables.source import Source
from .csv_file import read_plan, write_plan
from .json_file import read_document, to_document, write_document
from .outcome import Outcome

_MAX_RESULT_BYTES = 200 * 2**20


def result_suffix(path: FilePath) -> str:
    return suffix_among(path, (".json", ".csv"), "a result file")


def save_result(result: Outcome, path: FilePath) -> None:
    if result_suffix(path) == ".csv":
        write_plan(result.colors, path)
    else:
        write_document(to_document(result), path)


def read_claims(path: FilePath, instance: Instance) -> dict[str, Any]:
    """The fields of a JSON result; a CSV plan has only "colors"."""
    source = Source(path, max_bytes=_MAX_RESULT_BYTES)
    if re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", source.data[:4096]):
        return read_document(source)
    return {"colors": read_plan(source, instance)}
