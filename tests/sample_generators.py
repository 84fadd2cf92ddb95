"""Stabilizer codes that are not CSS, for the tests and the benchmarks."""

import random
from contextlib import suppress

from sage_tcss import CliffordQCA, TCSSError, TopologicalStabilizerCode, codes, dagger

# The X part, the Z part, t, and k on the square tori of sides 3 to 6.
TABLE = {
    "Wen": ([["1+xy"]], [["x+y"]], 1, [1, 2, 1, 2]),
    "XYZ2": ([[1, 1], ["y+xy", "1+x"]], [[0, 0], ["x+y", "x+y"]], 1, [1, 2, 1, 2]),
    "cross": ([["1+x+x^-1"]], [["1+y+y^-1"]], 2, [4, 0, 0, 4]),
    "ring": ([["x+x^-1+xy+x^-1y^-1"]], [["y+y^-1+xy+x^-1y^-1"]], 3, [3, 4, 1, 6]),
    "cluster": ([[1]], [["x+x^-1+y+y^-1"]], 0, [0, 0, 0, 0]),
}
STEPS = [(1, 0), (0, 1), (1, 1), (1, -1), (2, 0), (0, 2), (2, 1), (1, 2)]


def from_table(name):
    return TopologicalStabilizerCode(*TABLE[name][:2])


def generators(code):
    """Return the generators as columns, with their Z parts first."""
    return dagger(code.Z().augment(code.X()))


def transformed(code, gate):
    rows, size = dagger(gate.matrix() * generators(code)), code.num_qubits()
    return TopologicalStabilizerCode(rows[:, size:], rows[:, :size])


def hadamard_gross():
    code = TopologicalStabilizerCode.from_css(codes.gross())
    return transformed(code, CliffordQCA.hadamard(2, [0]))


def _cz(size, i, j, a, b):
    matrix = CliffordQCA.identity(size).matrix().dense_matrix()
    x, y = matrix.base_ring().gens()
    matrix[i, size + j] += x**a * y**b
    matrix[j, size + i] += x**-a * y**-b
    return CliffordQCA(matrix)


def _layer(size, rng):
    kind, gate = rng.choice(["H", "S", "CZ", "CZ", "CNOT"]), CliffordQCA.identity(size)
    if kind in "HS":
        qubits = rng.sample(range(size), rng.randint(1, size))
        return (CliffordQCA.hadamard if kind == "H" else CliffordQCA.phase)(size, qubits)
    for _ in range(max(1, size // 2)):
        (i, j), step = rng.choices(range(size), k=2), rng.choices([-1, 0, 1], k=2)
        is_cnot = kind == "CNOT" and i != j
        gate = (CliffordQCA.cnot(size, i, j, step) if is_cnot else _cz(size, i, j, *step)) * gate
    return gate


def scrambled(seed, layers=6):
    """Return a small code, and the same under some layers of random gates."""
    rng = random.Random(seed)
    name = rng.choice([*TABLE, "toric", "color_666", "color_488"])
    code = (
        from_table(name)
        if name in TABLE
        else TopologicalStabilizerCode.from_css(codes.by_name(name))
    )
    gate = CliffordQCA.identity(code.num_qubits())
    for _ in range(layers):
        gate = _layer(code.num_qubits(), rng) * gate
    return code, transformed(code, gate)


def on_one_qubit(seed):
    """Return a random code with one qubit in its cell. Inversion keeps its generator."""
    rng = random.Random(seed)

    def part():
        steps = rng.sample(STEPS, rng.randint(1, 2))
        terms = [f"x^{sign * a}*y^{sign * b}" for a, b in steps for sign in (1, -1)]
        return [["+".join(terms + ["1"] * rng.randint(0, 1))]]

    while True:
        with suppress(TCSSError):
            return TopologicalStabilizerCode(part(), part())
