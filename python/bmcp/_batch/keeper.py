"""Saves the results of a run in a file, without losing what an earlier run has left there.

If the earlier result answers the same question, the file gets the better plan and the better bound.
What cannot be carried over is *set aside*: it is kept beside the file, as NAME.earlier-1.json. Only
a plan that is not valid for this instance is simply replaced, and only by a plan.
"""

import base64
import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from .._base.atomic import FilePath, set_aside
from .._base.errors import InputError
from .._base.notices import muted
from .._check.checker import Report, check
from .._check.fields import Refusal
from .._check.lrat_file import open_proof
from .._check.question import read_question
from .._problem.instance import Instance
from .._read.tables.chosen import choosing
from .._result.files import ResultFile, save_result
from .._result.json_file import write_document
from .._result.outcome import Outcome
from .records import Record, bound_of, fingerprint, merged, value_of, without_bound

_QUESTION_FIELDS = ("objective", "max_span", "current", "tolerate", "max_moves")
_REQUIRED_FIELDS = {"status", "span", "lower_bound", "seconds"}
# A longer check of a stored certificate would make the run pass its time limit.
_CHECKING_SECONDS = 0.5


class Keeper:
    def __init__(self, path: FilePath, instance: Instance, question: Mapping[str, Any]) -> None:
        """`question` is a record, or the arguments of a job."""
        self._path, self._instance = Path(path), instance
        self._question = {key: question[key] for key in _QUESTION_FIELDS if key in question}
        self._stored: Record | None = None  # what is in the file, until that is first replaced
        self._is_valid = False  # whether its plan is valid for this instance
        self._earlier: Record | None = None  # what of it can be carried over
        # A missing or damaged file has nothing to keep. Our own files need no choice of columns.
        with suppress(InputError), muted(), choosing({}):
            self._stored = ResultFile(path).claims(instance, allow_unknown=True)
        if self._stored is not None and self._path.suffix.lower() == ".json":
            self._examine(self._stored)

    def save_record(self, record: Record) -> Record | None:
        """Write a JSON file, and return what it now holds; or None if it is left as it was."""
        best = merged(self._earlier and self._compatible(self._earlier, record), record)
        if "run" in record:
            best = {**best, "run": record["run"]}
        else:
            best = {**best, "instance_sha256": fingerprint(self._instance, self._question)}
        if not self._make_way(best):
            return None
        write_document(best, self._path)
        return best

    def save_table(self, result: Outcome, record: Record) -> bool:
        """Write a CSV or xlsx plan, unless the file's plan is better. Return whether it did."""
        if self._stored is not None:
            with muted():
                report = self._check({**self._question, "colors": self._stored["colors"]})
            if report.value is not None and (result.value is None or report.value < result.value):
                return False
        if is_free := self._make_way(record):
            save_result(result, self._path)
        return is_free

    def _check(self, claims: Mapping[str, Any]) -> Report:
        return check(self._instance, claims, time_limit=_CHECKING_SECONDS, columns={})

    def _examine(self, stored: Record) -> None:
        self._embed_proof(stored)
        with muted():
            if not stored.keys() >= _REQUIRED_FIELDS or not self._check(_uncertified(stored)):
                return
            self._is_valid = True
            if self._is_same_question(stored):
                self._earlier = stored if self._holds_bound(stored) else without_bound(stored)

    def _embed_proof(self, stored: Record) -> None:
        """The file of a stored proof may be replaced by that of a new one."""
        certificate = stored.get("certificate")
        if isinstance(certificate, dict) and "lrat_file" in certificate:
            with suppress(Refusal), open_proof(certificate, self._path.parent) as proof:
                certificate["lrat_base64"] = base64.b64encode(proof.read()).decode()

    def _is_same_question(self, stored: Record) -> bool:
        return read_question(self._instance, stored) == read_question(
            self._instance, self._question
        )

    def _holds_bound(self, stored: Record) -> bool:
        """A plan stays valid when a rule is dropped, but a bound does not. So it must come with a
        certificate that holds, or from this very instance."""
        if "certificate" in stored and (report := self._check(stored)).checked:
            return report.valid
        run = stored.get("run")
        origin = (run if isinstance(run, dict) else stored).get("instance_sha256")
        return bool(origin == fingerprint(self._instance, self._question))

    def _compatible(self, earlier: Record, new: Record) -> Record:
        """An earlier bound gives way if the new plan refutes it. It also does if just one of the
        two is certified and the other is higher, since the run was asked for its own kind."""
        is_refuted = (value := value_of(new)) is not None and bound_of(earlier) > value
        lower, higher = sorted((earlier, new), key=bound_of)
        is_other_kind = "certificate" in lower and "certificate" not in higher
        if is_refuted or (is_other_kind and bound_of(lower) < bound_of(higher)):
            return without_bound(earlier)
        return earlier

    def _make_way(self, new: Record) -> bool:
        """Set the stored result aside if it must be. Return whether the file may be replaced."""
        stored = self._stored
        if stored is None:
            return True
        loses_plan = new["colors"] is None and bool(stored["colors"])
        if loses_plan and new["status"] != "infeasible":
            return False
        if loses_plan or (self._is_valid and not self._is_outdone(stored, new)):
            is_json = self._path.suffix.lower() == ".json"
            set_aside(self._path, partial(write_document, stored) if is_json else None)
        self._stored = None
        return True

    def _is_outdone(self, stored: Record, new: Record) -> bool:
        """Whether nothing is lost when the new record replaces the stored one."""
        if self._earlier is None:
            return stored["colors"] is None and not bound_of(stored)
        value = value_of(new)
        is_false = bound_of(stored) > (math.inf if value is None else value)
        loses_proof = "certificate" in stored and "certificate" not in new
        return is_false or (bound_of(stored) <= bound_of(new) and not loses_proof)


def _uncertified(record: Record) -> Record:
    return {**record, "certificate": None}
