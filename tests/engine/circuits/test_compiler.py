import numpy as np
import pytest
from helpers import R, adjoint, check_gate_by_gate, identity, x, y

from sage_tcss import TopologicalCSSCode, codes
from sage_tcss._sage import matrix
from sage_tcss._wrapper import data_of
from sage_tcss.algebra._ring import read_matrix
from sage_tcss.engine.circuits.compiler import block_as_gates
from sage_tcss.engine.kernel import Block, FactoredMap


@pytest.mark.parametrize("products", [(2, 0), (0, 2), (1, 0)])
def test_a_block_that_no_search_factors(products):
    a, b, standard = 1 + x + y, 1 + x * y + x**2, codes.standard(1, *products)
    M, size = matrix(R, [[1 + a * b, a**2], [b**2, 1 + a * b]]), standard.num_qubits()
    forward = read_matrix(M, "M")
    whole = identity(size - 2).block_sum(M)
    code = TopologicalCSSCode(standard.H_X() * whole, standard.H_Z() * adjoint(whole))
    block = Block(np.arange(size - 2, size), forward, forward)
    word = block_as_gates(block, data_of(code), FactoredMap(size))
    assert (block in word.factors) == (max(products) < 2)
    assert not word.inverse().after(data_of(code).hx) @ data_of(standard).hz.dagger()
    assert not word.dagger().after(data_of(code).hz) @ data_of(standard).hx.dagger()
    check_gate_by_gate(code.decouple().circuit())
