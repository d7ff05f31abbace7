"""A module for each objective: how it values a plan, and which engines apply to it."""

from .changes import Changes
from .channels import Channels
from .objective import Objective
from .span import Span
from .unserved import Unserved

BY_NAME: dict[str, type[Objective]] = {
    "span": Span,
    "changes": Changes,
    "unserved": Unserved,
    "channels": Channels,
}
