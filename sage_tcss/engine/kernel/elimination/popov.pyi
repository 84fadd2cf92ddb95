from ..arithmetic.sparse_matrix import SparseMatrix
from ..maps.factored_map import FactoredMap

def shorten_columns(matrix: SparseMatrix, axis: int) -> FactoredMap: ...
