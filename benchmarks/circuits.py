"""Compile and verify the circuit of each published row and of both colour codes."""

from statistics import median

from measuring import PAPER, Table, Targets, timed

from sage_tcss import codes


def compiled(name):
    circuit = codes.by_name(name).decouple().circuit()
    circuit.verify()
    return circuit


def run():
    table = Table("circuits", "code", "q", "CNOTs", "per qubit", "depth", "range", "seconds")
    ratios, times = [], []
    for name in [*PAPER, "color_666", "color_488"]:
        circuit, seconds = timed(compiled, name)
        q, gates = circuit.num_qubits(), circuit.num_gates()
        table.add(name, q, gates, gates / q, circuit.depth(), circuit.range(), seconds)
        ratios.append(gates / q)
        times.append(seconds)
    targets = Targets("circuits")
    targets.at_most("CNOTs per qubit, median of the 60 rows", median(ratios[:60]), 10)
    targets.note("CNOTs per qubit, most", max(ratios))
    targets.at_most("all 60 decoupled, compiled and verified, seconds", sum(times[:60]), 120)
    return table, targets
