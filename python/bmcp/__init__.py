"""An exact solver for the Bandwidth Multicoloring Problem.

The names in `__all__` are the public interface; every module is private.
"""

import importlib
import logging
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._errors import ColoringError, InputError
    from ._export import export
    from ._formats.reader import read
    from ._instance import Instance
    from ._model import Model, encode
    from ._plot import plot
    from ._proof.checker import Report, check
    from ._result import Result
    from ._solve import solve_fast
    from ._verify import verify

__version__ = "0.1.0"
__all__ = [
    "ColoringError",
    "InputError",
    "Instance",
    "Model",
    "Report",
    "Result",
    "check",
    "encode",
    "export",
    "plot",
    "read",
    "solve_fast",
    "verify",
]

# Loaded on first use: start-up stays short, and checking a proof never loads the solver.
_MODULE_OF = {
    "ColoringError": "_errors",
    "InputError": "_errors",
    "Instance": "_instance",
    "Model": "_model",
    "Report": "_proof.checker",
    "Result": "_result",
    "check": "_proof.checker",
    "encode": "_model",
    "export": "_export",
    "plot": "_plot",
    "read": "_formats.reader",
    "solve_fast": "_solve",
    "verify": "_verify",
}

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
