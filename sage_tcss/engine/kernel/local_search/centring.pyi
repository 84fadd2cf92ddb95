from ..base.types import Basis, Ints, Pair
from ..maps.slices import Footprints

def best_centres(
    z_operators: Footprints, x_operators: Footprints, basis: Basis
) -> tuple[Ints, Pair]: ...
