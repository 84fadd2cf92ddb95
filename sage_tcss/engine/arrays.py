r"""
Names for the kinds of NumPy array that the engine passes around.

EXAMPLES::

    sage: from sage_tcss.engine.arrays import Bits
    sage: "uint8" in str(Bits)
    True
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
# Elements of GF(p). For qubits they are bits, and otherwise wide enough to multiply matrices.
Digits = NDArray[Any]
Floats = NDArray[np.floating]
