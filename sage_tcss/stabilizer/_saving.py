r"""
The ``save`` method that codes, maps and tori share.

EXAMPLES::

    sage: from sage_tcss import codes, load
    sage: path = tmp_filename(ext=".json")
    sage: codes.xzzx().save(path)
    sage: load(path) == codes.xzzx()
    True
"""

from __future__ import annotations

from typing import TypeVar

from .._text import PathLike
from .._wrapper import Wrapper, asks_for_sobj
from ..engine.circuits.clifford.decoupling import CliffordMap
from ..engine.lattices.stabilizer_code import StabilizerCode
from ..engine.tori.stabilizer_torus import StabilizerTorus

Data = TypeVar("Data", bound=StabilizerCode | CliffordMap | StabilizerTorus)


class Saved(Wrapper[Data]):
    def save(self, filename: PathLike | None = None, compress: bool = True) -> None:
        r"""
        Write versioned JSON, which :func:`load` reads, to the file ``filename``, atomically.

        A name that ends in ``.sobj``, or has no suffix, gets Sage's own ``.sobj`` file instead;
        ``compress`` applies to that.

        EXAMPLES::

            sage: from sage_tcss import codes, load
            sage: path = tmp_filename(ext=".json")
            sage: codes.xzzx().decouple().save(path)
            sage: load(path).verify()
            True
        """
        from ..files._records import save

        if filename is None or asks_for_sobj(filename):
            super().save(filename, compress)
        else:
            save(self._data, filename)
