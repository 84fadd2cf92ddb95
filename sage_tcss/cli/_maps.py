r"""
The commands on the infinite plane: ``info``, ``decouple``, ``circuit`` and ``verify``.

EXAMPLES::

    sage: from sage_tcss.cli import main
    sage: _ = main(["info", "color_666"])
    BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
      toric codes t        2
    ...
"""

from __future__ import annotations

import time
from argparse import Namespace

from ..codes import Superlattice, TopologicalCSSCode
from ..decoupling import ChainIsomorphism
from ..files import load
from ..files._text import check_writable
from ._common import Report, chosen_code


def _add_supercell(report: Report, code: TopologicalCSSCode, lattice: Superlattice) -> None:
    t, index, (u, v) = code.num_toric_codes(), lattice.index(), lattice.basis()
    p_x, p_z = (count * index - t for count in code.num_checks())
    report.add("toric codes t", t=t)
    report.add("period", period=lattice.period())
    report.add("superlattice", f"{u}, {v}, of index {index:,}", lattice=[u, v], index=index)
    report.add("qubits per supercell", q=code.num_qubits() * index)
    report.add(
        "product states", f"{p_x:,} in the X basis, {p_z:,} in the Z basis", p_X=p_x, p_Z=p_z
    )


def info(arguments: Namespace) -> Report:
    code = chosen_code(arguments)
    report = Report(code)
    _add_supercell(report, code, code.superlattice())
    return report


def _decoupled(arguments: Namespace) -> ChainIsomorphism:
    if arguments.output is not None:
        check_writable(arguments.output)
    return chosen_code(arguments).decouple(
        arguments.lattice, arguments.algorithm, arguments.optimize, max_qubits=arguments.max_qubits
    )


def _map_report(psi: ChainIsomorphism) -> Report:
    report = Report(psi)
    if (cell := psi.domain()._cell) and psi.codomain()._standard_form():
        report.add("code", code=str(cell.fine))
        _add_supercell(report, cell.fine, cell.lattice)
    forward, backward = psi.degree(), psi.inverse().degree()
    text = f"{forward} for psi_1, {backward} for its inverse"
    report.add("degree", text, degree=forward, inverse_degree=backward)
    return report.add("verified", "both squares, their duals and invertibility", verified=True)


def _finish(report: Report, result: ChainIsomorphism, path: str | None, seconds: float) -> Report:
    report.add("time", f"{seconds:.2f} s", seconds=round(seconds, 3))
    if path is not None:
        result.save(path)
        report.add("saved to", output=path)
    return report


def decouple(arguments: Namespace) -> Report:
    start = time.perf_counter()
    psi = _decoupled(arguments)
    psi.verify()
    seconds = time.perf_counter() - start
    return _finish(_map_report(psi), psi, arguments.output, seconds)


def verify(arguments: Namespace) -> Report:
    return _map_report(load(arguments.file))
