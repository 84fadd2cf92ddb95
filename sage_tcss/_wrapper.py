r"""
The bond between the two storeys: each public class is a thin wrapper around one engine value.

EXAMPLES::

    sage: from sage_tcss import TopologicalCSSCode, codes
    sage: from sage_tcss._wrapper import data_of, wrap
    sage: checks = data_of(codes.toric())
    sage: checks.ranks, wrap(TopologicalCSSCode, checks) == codes.toric()
    ((1, 2, 1), True)
"""

from __future__ import annotations

from typing import Generic, TypeVar

from . import _sage as sage
from ._errors import public_witness

Data = TypeVar("Data")
Front = TypeVar("Front", bound="Wrapper")


class Wrapper(sage.SageObject, Generic[Data]):
    """A Sage object whose state is one value of the engine."""

    def __init__(self, data: Data) -> None:
        self._data = data


def data_of(wrapper: Wrapper[Data]) -> Data:
    """Return the engine value that a public object holds."""
    return wrapper._data


def wrap(cls: type[Front], data: object) -> Front:
    """Return the public object that holds an engine value, which needs no checking."""
    wrapper = cls.__new__(cls)
    Wrapper.__init__(wrapper, data)
    return wrapper


def wraps_witnesses(kind: type, cls: type[Wrapper]) -> None:
    """Have errors show an engine value of this ``kind`` as the public class ``cls``."""
    public_witness.register(kind, lambda data: wrap(cls, data))
