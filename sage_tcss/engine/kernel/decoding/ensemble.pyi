from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from ..arithmetic.sparse_matrix import SparseMatrix
from ..base.types import Places

@final
class Ensemble:
    def __init__(
        self,
        checks: Sequence[SparseMatrix],
        labels: Sequence[Places],
        odds: float,
        *,
        tries: int = 1,
        sweeps: int = 10,
        lead: int = 1,
        close: int = 0,
        safe_weight: int = 0,
        jitter: float = 1,
        share: float = 0.5,
        lanes: int = 16,
    ) -> None: ...
    def decode(
        self, syndromes: NDArray[np.uint8], evidence: NDArray[np.floating] | None = None
    ) -> NDArray[np.uint8]: ...
