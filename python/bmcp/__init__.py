"""An exact solver for the Bandwidth Multicoloring Problem.

The names in `__all__` are the public interface; every module is private.
"""

import importlib
import logging
from typing import TYPE_CHECKING

from ._base.old_modules import register_old_modules

if TYPE_CHECKING:
    from ._base.errors import ColoringError, InputError
    from ._base.notices import InputWarning
    from ._check.checker import Report, check
    from ._check.verify import verify
    from ._problem.instance import Instance
    from ._read.reader import read
    from ._result.pictures.plot import plot
    from ._result.result import Result
    from ._sat.model import Model
    from ._solver.exporting.encode import encode
    from ._solver.exporting.export import export
    from ._solver.solve import solve_fast
    from ._trades.gsm.trade import gsm
    from ._trades.mics.trade import mics
    from ._trades.pci.trade import pci
    from ._trades.result import TradeResult
    from ._trades.wifi.trade import wifi

__version__ = "0.4.0"
__all__ = [
    "ColoringError",
    "InputError",
    "InputWarning",
    "Instance",
    "Model",
    "Report",
    "Result",
    "TradeResult",
    "check",
    "encode",
    "export",
    "gsm",
    "mics",
    "pci",
    "plot",
    "read",
    "solve_fast",
    "verify",
    "wifi",
]

# Loaded on first use: start-up stays short, and checking a proof never loads the solver.
_MODULE_OF = {
    "ColoringError": "_base.errors",
    "InputError": "_base.errors",
    "InputWarning": "_base.notices",
    "Instance": "_problem.instance",
    "Model": "_sat.model",
    "Report": "_check.checker",
    "Result": "_result.result",
    "TradeResult": "_trades.result",
    "check": "_check.checker",
    "encode": "_solver.exporting.encode",
    "export": "_solver.exporting.export",
    "mics": "_trades.mics.trade",
    "gsm": "_trades.gsm.trade",
    "pci": "_trades.pci.trade",
    "wifi": "_trades.wifi.trade",
    "plot": "_result.pictures.plot",
    "read": "_read.reader",
    "solve_fast": "_solver.solve",
    "verify": "_check.verify",
}

register_old_modules()
logging.getLogger(__name__).addHandler(logging.NullHandler())

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'bmcp' has no attribute {name!r}")
        value = getattr(importlib.import_module(f".{_MODULE_OF[name]}", __name__), name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
