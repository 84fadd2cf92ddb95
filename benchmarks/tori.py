"""Count logical qubits beside qLDPC, and transport the paper's 40 CNOTs."""

from itertools import permutations
from statistics import mean

from measuring import Table, Targets, timed

from sage_tcss import codes

# The table of transported CNOTs of Wang, Ni, He, Liu and Gu, by target and then by control.
SPREADINGS = {
    "A01": [25, 7],
    "A03": [9, 9],
    "A02": [15, 15, 15, 21, 11, 11],
    "A04": [7, 21, 17, 3, 11, 11, 7, 7, 23, 7, 7, 21],
    "A06": [15, 17, 21, 39, 17, 21, 61, 17, 29, 57, 21, 23],
    "A05": [15, 17, 39, 39, 43, 39],
}


def ours(side):
    return codes.gross().on_torus((side, 0), (0, side)).num_logical_qubits()


def theirs(side):
    from qldpc.codes import BBCode
    from sympy.abc import x, y

    return BBCode({x: side, y: side}, x**3 + y + y**2, y**3 + x + x**2).dimension


def run():
    table = Table(
        "cnots", "code", "control", "target", "published", "default", "optimized", "CNOTs, default"
    )
    means = {}
    for name, published in SPREADINGS.items():
        default, best = (codes.by_name(name).decouple(optimize=flag) for flag in (False, True))
        pairs, rows = permutations(range(default.codomain().num_toric_codes()), 2), []
        for (target, control), figure in zip(pairs, published, strict=True):
            gates = [psi.transported_cnot(control, target) for psi in (default, best)]
            rows.append([figure, *(gate.spreading() for gate in gates)])
            table.add(name, control, target, *rows[-1], gates[0].circuit().num_gates())
        means[name] = [float(mean(column)) for column in zip(*rows, strict=True)]
    targets = Targets("tori")
    for name, (published, default, best) in means.items():
        targets.at_most(f"{name}, mean spreading by default", default, published)
        targets.at_most(f"{name}, mean spreading optimized", best, published)
    assert ours(6) == theirs(6)  # This also lets qLDPC compile its kernels before it is timed.
    (k, fast), (reference, slow) = timed(ours, 48), timed(theirs, 48)
    assert k == reference
    targets.note("k on the 48 x 48 torus by qLDPC, seconds", slow)
    targets.note("the same from the polynomials here, seconds", fast)
    targets.at_least("times faster", slow / fast, 100)
    targets.note("k at n = 10^12, seconds", timed(ours, 707_112)[1])
    return table, targets
