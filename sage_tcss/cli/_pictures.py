r"""
The command ``plot``.

EXAMPLES::

    sage: from sage_tcss.cli import main
    sage: _ = main(["plot", "toric", "-o", tmp_filename(ext=".png")])
    Picture: Stabilizer generators
    ...
"""

from __future__ import annotations

from argparse import Namespace

from .._errors import integer
from .._text import check_writable, suffix_of
from ..codes import TopologicalCSSCode
from ..plotting._canvas import FORMATS, Picture
from ._common import Report, chosen_code, chosen_periods


def _picture(code: TopologicalCSSCode, arguments: Namespace) -> Picture:
    kind, pauli, qubit = arguments.kind, arguments.pauli, arguments.qubit
    if kind == "stabilizers":
        return code.plot()
    if kind == "anyons":
        return code.anyons("e" if pauli == "Z" else "m").plot()
    if kind == "logical":
        return code.on_torus(*chosen_periods(arguments)).plot(arguments.logical)
    if kind == "string":
        step = arguments.step or code.superlattice().basis()[0]
        return code.on_torus(*chosen_periods(arguments)).plot(string=step, pauli=pauli)
    psi = code.decouple()
    if kind == "circuit":
        return psi.circuit().plot(arguments.layers)
    if kind == "cnot":
        return psi.transported_cnot(*arguments.sectors).plot(qubit, pauli)
    operator = (
        None if qubit is None else {integer(qubit, "--qubit", 0, psi.domain().num_qubits()): 1}
    )
    return (psi if kind == "image" else psi.inverse()).plot(operator, pauli)


def plot(arguments: Namespace) -> Report:
    suffix_of(check_writable(arguments.output), *FORMATS)
    picture = _picture(chosen_code(arguments), arguments)
    picture.save(arguments.output)
    return Report(repr(picture).replace("$", "")).add("saved to", output=arguments.output)
