"""Decouple and compile codes that are not CSS."""

import sys
from statistics import median

from measuring import DOC, Table, Targets, timed

from sage_tcss import LimitError, TopologicalStabilizerCode

sys.path.append(str(DOC.parent / "tests"))
from sample_generators import TABLE, from_table, hadamard_gross, on_one_qubit, scrambled

SIDES = (18, 54, 174)


def decouple_and_verify(parts, lattice=None):
    psi = TopologicalStabilizerCode(*parts).decouple(lattice)
    psi.verify()
    return psi


def fastest(code, lattice=None):
    parts = code.X(), code.Z()
    return min((timed(decouple_and_verify, parts, lattice) for _ in range(3)), key=lambda r: r[1])


def compiles(code):
    psi = code.decouple()
    psi.verify()
    try:
        return psi.circuit().verify()
    except LimitError:
        return False


def run():
    table = Table("stabilizer", "code", "t", "q", "seconds", "two-qubit gates per qubit", "depth")

    def measure(name, code, lattice=None):
        psi, seconds = fastest(code, lattice)
        circuit, size = psi.circuit(), psi.domain().num_qubits()
        circuit.verify()
        gates = circuit.num_gates() / size
        table.add(name, code.num_toric_codes(), size, seconds, gates, circuit.depth())
        return seconds, size

    small = [measure(name, from_table(name))[0] for name in TABLE]
    gross, _ = measure("gross, with Hadamard gates", hadamard_gross())
    growth = []
    for name in ("Wen", "cross", "ring"):
        runs = [measure(name, from_table(name), [(n, 0), (0, n)]) for n in SIDES]
        growth.append(max(time / size for time, size in runs[1:]) / (runs[0][0] / runs[0][1]))
    scrambles = [timed(compiles, scrambled(seed)[1]) for seed in range(200)]
    others = [timed(compiles, on_one_qubit(seed)) for seed in range(200)]

    targets = Targets("stabilizer")
    targets.at_most("slowest of the five small codes, seconds", max(small), 0.1)
    targets.at_most("gross code with Hadamard gates, seconds", gross, 1)
    targets.at_most("growth of the time per qubit from q = 324 to 30,276", max(growth), 3)
    targets.at_least("circuits found for 200 scrambles", sum(found for found, _ in scrambles), 200)
    targets.note("slowest of them, seconds", max(time for _, time in scrambles))
    targets.note("circuits found for 200 random codes", sum(found for found, _ in others))
    targets.note("their median time, seconds", median(time for _, time in others))
    targets.note("slowest of them, seconds", max(time for _, time in others))
    return table, targets
