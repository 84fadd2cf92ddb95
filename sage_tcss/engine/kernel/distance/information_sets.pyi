from ..arithmetic.sparse_matrix import SparseMatrix

def light_words(
    checks: SparseMatrix,
    observables: SparseMatrix,
    rounds: int,
    seed: int = 0,
    keep: int = 1,
    enough: int = 0,
    seconds: float = ...,
) -> SparseMatrix: ...
