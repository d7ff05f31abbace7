"""Saves and reads results in either format."""

import re
from typing import Any

from .._instance import Instance
from .._result import Result
from .atomic import FilePath, suffix_among
from .result_csv import read_plan, write_plan
from .result_json import read_document, to_document, write_document
from .source import Source

_MAX_RESULT_BYTES = 200 * 2**20


def result_suffix(path: FilePath) -> str:
    return suffix_among(path, (".json", ".csv"), "a result file")


def save_result(result: Result, path: FilePath) -> None:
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
