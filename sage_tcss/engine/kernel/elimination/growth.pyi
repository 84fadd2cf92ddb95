from ..arithmetic.sparse_matrix import SparseMatrix
from ..base.types import Mask, Places

def rows_set_aside(
    matrix: SparseMatrix, nearest_rows: Places, nearest_columns: Places, allowed: Mask | bool
) -> int: ...
