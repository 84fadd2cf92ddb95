r"""
The figures of one code, and the loop of a worker process that computes them.

EXAMPLES::

    sage: from sage_tcss.surveys._examining import examine
    sage: examine("1+x", "y+xy", {})["reason"]
    'not topological: f and g share the factor 1 + x, so a logical operator has finite support.'
"""

from __future__ import annotations

import gc
import json
import os
import sys
from importlib.util import find_spec
from typing import Any

from .._errors import TCSSError
from ..codes import Superlattice, TopologicalCSSCode, bivariate_bicycle
from ..engine.tori.counting import TorusSummary

_BEST = 3
_POLYBORI = "sage.rings.polynomial.pbori"


def examine(f: str, g: str, options: dict[str, Any]) -> dict[str, Any]:
    """Return as many figures as can be had, and the reason for any that cannot."""
    row: dict[str, Any] = {}
    try:
        code = bivariate_bicycle(f, g)
        row.update(topological="yes", t=code.num_toric_codes())
        if options.get("tori"):
            row["best_tori"] = _best_tori(code, options["tori"])
        lattice = code.superlattice()
        (row["u_x"], row["u_y"]), (row["v_x"], row["v_y"]) = lattice.basis()
        row.update(period=lattice.period(), q=2 * lattice.index())
        if options.get("decouple"):
            row.update(_decoupling_figures(code, options["max_qubits"]))
    except TCSSError as error:
        if error.condition == "exactness":
            row["topological"] = "no"
        row["reason"] = str(error).removesuffix(" See error.witness.")
    except Exception as error:  # Whatever goes wrong with one code, the survey goes on.
        row["reason"] = f"failed with {type(error).__name__}: {error}"
    return row


def _decoupling_figures(code: TopologicalCSSCode, max_qubits: int) -> dict[str, int]:
    psi = code.decouple(max_qubits=max_qubits)
    circuit = psi.circuit()
    psi.verify()
    circuit.verify()
    degrees = {"degree": psi.degree(), "inverse_degree": psi.inverse().degree()}
    return degrees | {
        "gates": circuit.num_gates(),
        "depth": circuit.depth(),
        "range": circuit.range(),
    }


def _merit(torus: TorusSummary) -> float:
    """Return `k l^2 / n`, with the shortest period `l` in the place of the distance."""
    shortest = min(a * a + b * b for a, b in Superlattice(torus.u, torus.v).reduced().basis())
    return torus.k * shortest / torus.n


def _best_tori(code: TopologicalCSSCode, max_qubits: int) -> str:
    best = sorted(code.tori(max_qubits), key=_merit, reverse=True)[:_BEST]
    return "; ".join(f"[[{n}, {k}]] on {u}, {v}" for n, k, u, v, _ in best)


def serve() -> None:
    """Answer each line of JSON on standard input with one on standard output."""
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Singular prints its remarks there.
    gc.freeze()  # Sage's own objects need no rescanning.
    if find_spec(_POLYBORI) is None:  # Else Sage searches the disk for it after each Singular call.
        sys.modules[_POLYBORI] = None  # type: ignore[assignment]
    print("ready", file=answers)
    for line in sys.stdin:
        pairs, options = json.loads(line)
        for f, g in pairs:
            print(json.dumps(examine(f, g, options)), file=answers)
