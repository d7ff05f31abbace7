"""Shows the worst load as the total is shown, since the same cells and pairs explain both."""

from dataclasses import replace
from functools import partial

from .interference import INTERFERENCE, findings

WORST = replace(
    INTERFERENCE,
    stated="Worst load {}",
    forced="force a load of {}",
    findings=partial(findings, verb="has a worst load of"),
)
