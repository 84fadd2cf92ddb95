r"""
Read a finite Clifford circuit from a Stim or an OpenQASM file.

Of OpenQASM 2 and 3 this takes one register, and the named Clifford gates on single qubits of it.

EXAMPLES::

    sage: from sage_tcss.files._circuit_files import qasm_to_stim
    sage: print(qasm_to_stim("OPENQASM 2.0; qreg q[2]; h q[0]; cx q[0], q[1];", "a.qasm"))
    H 0
    CX 0 1
"""

from __future__ import annotations

import re
from typing import Any

from .. import _limits as limits
from .._errors import TCSSError, optional_module
from .._text import PathLike, read_text, suffix_of

_ONE = {"id": "I", "h": "H", "s": "S", "sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}
_ONE |= {name: name.upper() for name in "xyz"}
_TWO = {name: name.upper() for name in ("cx", "cy", "cz", "swap")}
_REGISTER = re.compile(r"qreg (\w+) ?\[ ?(\d{1,9}) ?\]|qubit ?\[ ?(\d{1,9}) ?\] ?(\w+)")


def read_circuit(path: PathLike) -> Any:
    """Return the ``stim.Circuit`` in a ``.stim`` or a ``.qasm`` file."""
    stim, suffix = optional_module("stim"), suffix_of(path, ".stim", ".qasm")
    text = read_text(path, limits.MAX_INPUT_BYTES).replace("\xa0", " ")
    if not text.strip():
        raise TCSSError(f"{path} is empty")
    source = qasm_to_stim(text, str(path)) if suffix == ".qasm" else text
    try:
        return stim.Circuit(source)
    except (ValueError, IndexError) as error:
        raise TCSSError(f"{path} is not a valid circuit: {str(error)[:200]}") from None


def qasm_to_stim(text: str, name: str) -> str:
    lines, register, size, line = [], "", 0, 1
    for chunk in re.sub(r"//.*", "", text).split(";"):
        statement = " ".join(chunk.split())
        where = f"{name}, line {line + chunk[: len(chunk) - len(chunk.lstrip())].count(chr(10))}"
        line += chunk.count("\n")
        gate, _, operands = statement.partition(" ")
        gate = gate.lower()
        if gate in ("", "openqasm", "include"):
            continue
        if (match := _REGISTER.fullmatch(statement)) and not register:
            register, size = match[1] or match[4], int(match[2] or match[3])
            continue
        if gate == "barrier":
            lines.append("TICK")
            continue
        found = [
            re.fullmatch(rf" ?{register} ?\[ ?(\d{{1,9}}) ?\] ?", each)
            for each in operands.split(",")
        ]
        qubits = [int(match[1]) for match in found if match and int(match[1]) < size]
        known = {1: _ONE, 2: _TWO}.get(len(found), {})
        if gate not in known or len(qubits) < len(found):
            raise TCSSError(
                f"{where}: cannot read {statement[:60]!r}; expected one of "
                f"{', '.join([*_ONE, *_TWO])} on qubits of a single register"
            )
        lines.append(" ".join([known[gate], *map(str, qubits)]))
    return "\n".join(lines)
