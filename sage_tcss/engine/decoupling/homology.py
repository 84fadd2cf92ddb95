r"""
The homological facts on which the theorem rests, computed from their definitions.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.color_666().decouple().homology()
    Ext^i(coker H_X, R), i = 0..2:     0, 0, 2
    e and m anyons:                    2, 2 (Ext^2 is dual to e and isomorphic to m)
    Ext^1(im H_X, R^r):                6, with an extension class of rank 2
    Tor_i(coker H_X, R/J), i = 0..2:   2, 4, 2
"""

from __future__ import annotations

from dataclasses import dataclass

from ..._errors import VerificationError
from ...codes._code import TopologicalCSSCode
from ..algebra.modules.cokernel import Cokernel
from ..algebra.modules.resolution import Resolution
from ..kernel import ONE, SparseMatrix, X, Y
from .core import thinned
from .peeling import Frame, peel


@dataclass(frozen=True, repr=False)
class HomologyReport:
    r"""Dimensions over `\GF{2}`, with `J = (x - 1, y - 1)`. ``anyons`` is for `e` and `m`."""

    ext: tuple[int, ...]
    anyons: tuple[int, int]
    ext_of_image: int
    extension_rank: int
    tor: tuple[int, ...]

    def _lines(self) -> dict[str, str]:
        return {
            "Ext^i(coker H_X, R), i = 0..2": ", ".join(map(str, self.ext)),
            "e and m anyons": f"{self.anyons[0]}, {self.anyons[1]} "
            "(Ext^2 is dual to e and isomorphic to m)",
            "Ext^1(im H_X, R^r)": f"{self.ext_of_image}, with an extension class of rank "
            f"{self.extension_rank}",
            "Tor_i(coker H_X, R/J), i = 0..2": ", ".join(map(str, self.tor)),
        }

    def __repr__(self) -> str:
        return "\n".join(f"{label + ':':35}{text}" for label, text in self._lines().items())


def homology(code: TopologicalCSSCode) -> HomologyReport:
    """Return the report for a code. Its product states add nothing, and are peeled off first."""
    core = thinned(peel(Frame(code)))
    return checked_report(core.lower, core.upper, code.num_checks()[1])


def checked_report(hx: SparseMatrix, hz: SparseMatrix, z_checks: int) -> HomologyReport:
    """Compute the report, and raise if it is not that of a topological code."""
    resolution, electric, magnetic = Resolution(hx), Cokernel(hx), Cokernel(hz)
    ext = [resolution.ext(i) for i in range(3)]
    for i in (0, 1):
        _require(ext[i].dimension == 0, f"Ext^{i}(coker H_X, R) is not zero")
    extension = resolution.extension_class(hz.dagger())
    t = ext[2].dimension or 0
    _require(electric.dimension == t == magnetic.dimension, "Ext^2, e and m differ in dimension")
    for step in ((1, 0), (0, 1), (1, 1)) if t else ():
        own = ext[2].translation(*step)
        _require(own.is_similar(electric.translation(*step)), "Ext^2 is not dual to the e anyons")
        _require(own.is_similar(~magnetic.translation(*step)), "Ext^2 differs from the m anyons")
    tor = tuple(resolution.tor(i, [ONE ^ {X}, ONE ^ {Y}]).dimension or 0 for i in range(3))
    if all(each.is_one() for each in electric.translations):
        _require(extension.rank() == t, "the extension class does not have rank t")
        _require(tor == (t, 2 * t, t), "Tor is not that of t toric codes")
    dimensions = tuple(module.dimension or 0 for module in ext)
    anyons = electric.dimension or 0, magnetic.dimension or 0
    return HomologyReport(dimensions, anyons, z_checks * t, int(extension.rank()), tor)


def _require(holds: bool, failure: str) -> None:
    if not holds:
        raise VerificationError(f"the homology check fails: {failure}", "homology")
