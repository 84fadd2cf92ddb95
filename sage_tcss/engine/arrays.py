r"""
Names for the kinds of NumPy array that the engine passes around.

EXAMPLES::

    sage: from sage_tcss.engine.arrays import Bits
    sage: "uint8" in str(Bits)
    True
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Floats = NDArray[np.floating]
