r"""
The command ``torus``.

EXAMPLES::

    sage: from sage_tcss.cli import main
    sage: _ = main(["torus", "gross", "--size", "12", "6"])
    [[144, 12]] code on the torus with periods (12, 0), (0, 6)
    ...
"""

from __future__ import annotations

from argparse import Namespace

from .._errors import TCSSError
from ..engine.arrays import Bits
from ..files import read_circuit
from ..files._matrices import check_export
from ..finite import Torus
from ._common import Report, chosen_code, chosen_periods


def _listing(arguments: Namespace) -> Report:
    if arguments.export or arguments.matrices or arguments.action or arguments.translate:
        raise TCSSError("--list goes with a code alone; choose one torus with --size or --periods")
    code = chosen_code(arguments)
    tori = code.tori(arguments.list, arguments.min_logical)
    report = Report(
        f"{len(tori):,} tori with n <= {arguments.list:,} and k >= {arguments.min_logical}"
    )
    for n, k, u, v, fits in tori:
        report.add(f"[[{n}, {k}]]", f"{u}, {v}" + "  fits" * fits)
    report.data["tori"] = [torus._asdict() for torus in tori]
    return report


def _chosen_torus(arguments: Namespace) -> Torus:
    u, v = chosen_periods(arguments)
    if not arguments.matrices:
        code = chosen_code(arguments)
    elif arguments.code or arguments.bb:
        raise TCSSError("give either a code or --matrices, not both")
    else:
        code = Torus.from_matrices(arguments.matrices[0], arguments.matrices[1], u, v).code()
    return code.on_torus(u, v, max_qubits=arguments.max_qubits)


def _add_action(report: Report, matrix: Bits) -> None:
    names = [f"{pauli}{j}" for pauli in "ZX" for j in range(len(matrix) // 2)]
    for name, column in zip(names, matrix.T, strict=True):
        report.add(
            f"{name} ->", " ".join(other for other, bit in zip(names, column, strict=True) if bit)
        )
    report.data["action"] = matrix.tolist()


def torus(arguments: Namespace) -> Report:
    if arguments.list is not None:
        return _listing(arguments)
    for what, path in arguments.export:
        check_export(what, path)
    chosen = _chosen_torus(arguments)
    if any(what == "decoupling" for what, _ in arguments.export):
        chosen.decoupling()  # Refuse before any file is written.
    report = Report(chosen).add("code", code=str(chosen.code()))
    report.add("qubits n", n=chosen.num_qubits())
    report.add("logical qubits k", k=chosen.num_logical_qubits())
    report.add(
        "fits the superlattice",
        "yes" if chosen.fits() else "no",
        fits=chosen.fits(),
        periods=chosen.periods(),
    )
    if not chosen.fits():
        report.add("smallest fitting cover", chosen.covering(), cover=chosen.covering().periods())
    if arguments.action or arguments.translate:
        _add_action(
            report, chosen.logical_action(arguments.translate or read_circuit(arguments.action))
        )
    for what, path in arguments.export:
        chosen.export(what, path)
        report.add(f"{what} saved to", path)
    return report
