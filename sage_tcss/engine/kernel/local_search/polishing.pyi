from ..arithmetic.sparse_matrix import SparseMatrix
from ..base.types import Basis, Pair
from ..maps.factors import Shears

def lighten(
    z_operators: SparseMatrix,
    x_operators: SparseMatrix,
    form: tuple[int, int, int],
    degrees: Pair,
    basis: Basis,
    budget: int,
) -> tuple[Shears, int]: ...
