from typing import NamedTuple

from ..arithmetic.sparse_matrix import SparseMatrix
from ..maps.factored_map import FactoredMap

class Descent(NamedTuple):
    first: SparseMatrix
    second: SparseMatrix
    rows: FactoredMap
    others: FactoredMap
    columns: FactoredMap

def descend(
    first: SparseMatrix, second: SparseMatrix, linked: bool, budget: int = 20_000_000
) -> Descent: ...
