from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

def replay(
    choices: Sequence[_Ints],
    ties: Sequence[tuple[int, int, _Ints]],
    claim: int,
    top: int,
    scale: int,
    steps: _Ints,
    poll: Callable[[], None],
    /,
) -> None: ...
