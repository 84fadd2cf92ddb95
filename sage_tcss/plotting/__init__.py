r"""
Pictures, with matplotlib. Codes, anyons, maps, circuits, gates and tori each have ``plot()``.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.gross().plot()
    Picture: Stabilizer generators
"""

from ._canvas import Picture
from ._decoding import plot_simulation

__all__ = ["Picture", "plot_simulation"]
