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

from .._errors import TCSSError, integer
from .._text import check_writable, suffix_of
from .._wrapper import data_of
from ..circuits import Circuit
from ..decoupling import ChainIsomorphism
from ..engine.kernel import Pair
from ..files._binary_text import BinaryChecks
from ..finite import Torus, Unfolding
from ..plotting._canvas import FORMATS, Picture
from ..stabilizer import StabilizerTorus, SymplecticMap
from ._common import (
    Report,
    Source,
    chosen_periods,
    chosen_source,
    plane_code_of,
    stabilizer_code_of,
    torus_of,
)
from ._stabilizer_codes import drawn


def _default_step(torus: Torus) -> Pair:
    if not data_of(torus).lift.keeps_coordinates:
        raise TCSSError("give the string a --step A,B")
    return torus.code().superlattice().basis()[0]


def _kind(source: Source, arguments: Namespace) -> str:
    """Return the kind that was asked for, or else the one that shows a saved result."""
    if arguments.kind_given:
        return str(arguments.kind)
    own = {Circuit: "circuit", ChainIsomorphism: "image", Unfolding: "layers"}
    own |= {SymplecticMap: "preimage", StabilizerTorus: "logical"}
    return own.get(
        type(source), "logical" if isinstance(source, (Torus, BinaryChecks)) else arguments.kind
    )


def _picture(source: Source, arguments: Namespace) -> Picture:
    kind, pauli, qubit = _kind(source, arguments), arguments.pauli, arguments.qubit
    if stabilizer_code_of(source):
        return drawn(source, kind, arguments)
    if kind == "layers" and isinstance(source, Unfolding) and not chosen_periods(arguments):
        return source.plot()
    if kind in ("logical", "string", "layers"):
        torus = torus_of(source, chosen_periods(arguments), arguments)
        if kind == "layers":
            return torus.unfolding().plot()
        if kind == "logical":
            return torus.plot(arguments.logical)
        return torus.plot(string=arguments.step or _default_step(torus), pauli=pauli)
    if isinstance(source, Unfolding):
        source = source.map()
    if kind == "circuit" and isinstance(source, Circuit):
        return source.plot(arguments.layers)
    if kind == "stabilizers":
        return plane_code_of(source, arguments).plot()
    if kind == "anyons":
        return plane_code_of(source, arguments).anyons("e" if pauli == "Z" else "m").plot()
    if isinstance(source, Circuit):
        raise TCSSError(f"--kind {kind} draws a map; save one with tcss decouple, or name the code")
    psi = (
        source
        if isinstance(source, ChainIsomorphism)
        else plane_code_of(source, arguments).decouple()
    )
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
    picture = _picture(chosen_source(arguments), arguments)
    picture.save(arguments.output)
    return Report(repr(picture).replace("$", "")).add("saved to", output=arguments.output)
