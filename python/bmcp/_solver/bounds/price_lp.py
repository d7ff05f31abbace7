"""The small linear program behind the price bounds. Its answers are only proposals: no bound
counts until it has been recomputed in integers."""

from collections.abc import Sequence

import highspy
import numpy as np

LP_SECONDS = 6e-4  # nominal work of one solve
BINDING_WEIGHT = 1e-9  # a row with less dual weight plays no part


class PriceLP:
    """Maximises over 0 <= x <= upper. Each solve starts from the previous basis."""

    def __init__(self, upper: Sequence[float]) -> None:
        self._highs, self._has_failed = highspy.Highs(), False
        for name, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            self._note(self._highs.setOptionValue(name, value))
        limits = np.array(upper, dtype=np.float64)
        self._note(self._highs.addVars(len(upper), np.zeros(len(upper)), limits))
        self._columns = np.arange(len(upper), dtype=np.int32)

    def _note(self, status: highspy.HighsStatus) -> None:
        """A warning only makes a proposal less exact. After an error, rows may be missing."""
        self._has_failed |= status == highspy.HighsStatus.kError

    def set_objective(self, gains: Sequence[float]) -> None:
        costs = -np.array(gains, dtype=np.float64)
        self._note(self._highs.changeColsCost(len(gains), self._columns, costs))

    def add_rows(self, rows: Sequence[Sequence[float]], limits: Sequence[float]) -> None:
        """Require row · x <= limit for each pair."""
        matrix = np.array(rows, dtype=np.float64)
        row_of, column_of = np.nonzero(matrix)
        status = self._highs.addRows(
            len(rows),
            np.full(len(rows), -np.inf),
            np.array(limits, dtype=np.float64),
            len(column_of),
            np.searchsorted(row_of, np.arange(len(rows))).astype(np.int32),
            column_of.astype(np.int32),
            matrix[row_of, column_of],
        )
        self._note(status)

    def solve(self) -> list[float] | None:
        """Return an optimal x, or None if HiGHS runs into numerical trouble."""
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses a thread count that differs from an earlier use of it; 0 accepts any.
            self._note(self._highs.setOptionValue("threads", 0))
            if self._highs.run() == highspy.HighsStatus.kError:
                return None
        if self._has_failed or self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return list(self._highs.getSolution().col_value)

    def row_weights(self) -> list[float]:
        """Return the dual solution of the last solve, which says how much each row contributes."""
        return [-dual for dual in self._highs.getSolution().row_dual]
