"""Pickles name the module that a class had when they were written. These stand-ins lead from each
released name to today's, and import nothing until a pickle asks."""

import importlib
import sys
from types import ModuleType

# old module: (today's module, the classes that were in it)
_MOVED = {
    "_errors": ("_base.errors", ("InputError", "ColoringError", "MissingExtraError")),
    "_graph": ("_problem.graph", ("Graph",)),
    "_instance": ("_problem.instance", ("Instance",)),
    "_proof": ("_check", ()),
    "_proof.checker": ("_check.checker", ("Report",)),
}


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> object:
        module, classes = _MOVED[self.__name__.removeprefix("bmcp.")]
        if name not in classes:
            raise AttributeError(name)
        return getattr(importlib.import_module(f"bmcp.{module}"), name)


def register_old_modules() -> None:
    for name in _MOVED:
        sys.modules[f"bmcp.{name}"] = _StandIn(f"bmcp.{name}")
