from ..base.types import Basis, Ints
from .factored_map import FactoredMap

def row_bounds(word: FactoredMap, basis: Basis) -> Ints: ...
