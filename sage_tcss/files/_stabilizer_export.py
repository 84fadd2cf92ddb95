r"""
Write the operators and the circuits of a stabilizer code on a torus.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: path = tmp_filename(ext=".stim")
    sage: codes.xzzx().on_torus(2, 2).export("decoupling", path)
    sage: with open(path) as file:
    ....:     print(file.readlines()[1][:35])
    # toric code 0, x-edges, by superce
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np

from .._text import PathLike, check_writable, suffix_of, write_text
from ..engine.circuits.layered_circuit import roles_in
from ..engine.tori.stabilizer_torus import StabilizerTorus
from ._circuit_export import input_comments, role_comments, write_stim

EXPORTS = ("stabilizers", "logicals", "encoding", "decoupling")


def exporter(torus: StabilizerTorus, what: str, path: PathLike) -> Callable[[], None]:
    """Do all that can fail for the code's sake, and return what then writes the file."""
    is_circuit = what in ("encoding", "decoupling")
    suffix_of(check_writable(path), *((".stim", ".qasm") if is_circuit else (".txt",)))
    if what == "encoding":
        title, wires = f"Encoder of the {torus}. The wires start as:", torus.peeled.qubits
        comments = [title, *input_comments(wires, torus.num_qubits)]
        return partial(write_stim, torus.encoding_circuit(signs=True), comments, path)
    if what == "decoupling":
        outputs = torus.outputs()
        roles = roles_in(torus.decoupling.codomain, len(outputs))
        by_wire = [roles[n // outputs.shape[1]] for n in np.argsort(outputs.ravel()).tolist()]
        title = f"Decoupling circuit of the {torus}. The wires end as:"
        comments = [title, *role_comments(by_wire, outputs)]
        return partial(write_stim, torus.decoupling_circuit(signs=True), comments, path)
    rows = torus.stabilizers() if what == "stabilizers" else chain(*torus.logical_operators())
    return partial(write_text, path, "".join(f"{row}\n" for row in rows))
