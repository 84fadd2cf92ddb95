"""Tori that the tests of decoding share."""

import random

from helpers import random_bicycle, scrambled

from sage_tcss import TopologicalCSSCode, codes


def scaled(code, d):
    code = codes.by_name(code) if isinstance(code, str) else code
    return code.on_torus(*[(d * a, d * b) for a, b in code.superlattice().basis()])


def gross():
    return codes.gross().on_torus((12, 0), (0, 6))


AWKWARD = {
    "toric": lambda: scaled("toric", 5),
    "one cell": lambda: scaled("toric", 1),
    "one supercell": lambda: scaled("color_666", 1),
    "one colour cell": lambda: codes.color_666().on_torus((1, 0), (0, 1)),
    "thin": lambda: codes.color_666().on_torus((12, 0), (0, 1)),
    "k = 0": lambda: codes.color_666().on_torus((4, 0), (0, 5)),
    "twisted": lambda: codes.color_666().on_torus((3, 3), (6, -3)),
    "4.8.8": lambda: scaled("color_488", 3),
    "4.8.8 unfit": lambda: codes.color_488().on_torus((3, 0), (0, 5)),
    "gross": gross,
    "[[72, 12]]": lambda: codes.gross().on_torus((6, 0), (0, 6)),
    "weight 8": lambda: scaled("B10", 3),
    "t = 20": lambda: scaled("B13", 1),
    "t = 39 unfit": lambda: codes.by_name("C21").on_torus((9, 0), (2, 7)),
    "t = 0": lambda: codes.standard(0, 2, 1).on_torus((2, 0), (0, 3)),
    "t = 0 scrambled": lambda: scrambled(1, 0, 2, 2).on_torus((3, 0), (1, 3)),
    "no Z checks": lambda: TopologicalCSSCode([["1"]], []).on_torus((2, 0), (0, 2)),
    "product states": lambda: codes.standard(2, 1, 3).on_torus((3, 0), (0, 4)),
    "scrambled": lambda: scrambled(2, 2, 1, 1).on_torus((4, 0), (1, 4)),
    "coarse": lambda: scaled(codes.color_666().coarse_grain([(2, 0), (0, 1)]), 2),
    **{
        f"random {seed}": lambda seed=seed: random_bicycle(random.Random(seed)).on_torus(
            (6, 0), (seed, 6)
        )
        for seed in range(4)
    },
}
