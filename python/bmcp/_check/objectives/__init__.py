"""The checker's own table of objectives, with a module for each."""

from .changes import CHANGES
from .channels import CHANNELS
from .interference import INTERFERENCE
from .objective import Objective
from .span import SPAN
from .unserved import UNSERVED
from .worst import WORST

__all__ = ["BY_NAME", "SPAN", "Objective"]

BY_NAME = {own.name: own for own in (SPAN, CHANGES, UNSERVED, CHANNELS, INTERFERENCE, WORST)}
