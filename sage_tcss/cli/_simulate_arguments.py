r"""
The arguments of ``tcss simulate``. This module imports nothing heavy.

EXAMPLES::

    sage: import argparse
    sage: from sage_tcss.cli._simulate_arguments import add_simulate
    sage: parser = argparse.ArgumentParser()
    sage: add_simulate(parser)
    sage: parser.parse_args(["--scales", "4", "6", "-p", "0.05"]).scales
    [4, 6]
"""

from __future__ import annotations

import argparse


def add_simulate(parser: argparse.ArgumentParser) -> None:
    from ._arguments import _vector

    tori = parser.add_argument_group("tori (each option may be repeated)")
    tori.add_argument(
        "--scales",
        nargs="+",
        type=int,
        action="extend",
        default=[],
        metavar="D",
        help="tori of D by D supercells",
    )
    tori.add_argument(
        "--size",
        nargs=2,
        type=int,
        action="append",
        default=[],
        metavar=("L", "M"),
        help="an L by M torus",
    )
    tori.add_argument(
        "--periods",
        nargs=2,
        type=_vector,
        action="append",
        default=[],
        metavar=("A,B", "C,D"),
        help="any torus",
    )
    parser.add_argument(
        "-p",
        "--rates",
        nargs="+",
        type=float,
        default=[0.02, 0.04, 0.06, 0.08, 0.10, 0.12],
        metavar="P",
        help="depolarizing rates (default 0.02 to 0.12 in steps of 0.02)",
    )
    parser.add_argument(
        "--decoders",
        nargs="+",
        choices=["default", "unitary", "symmetry", "bposd"],
        default=["default"],
        metavar="KIND",
        help="any of default, unitary, symmetry and bposd; all see the same shots",
    )
    parser.add_argument(
        "--checks",
        choices=["X", "Z", "both"],
        default="both",
        help="the checks to decode; with both, the default, a shot fails if either type does",
    )
    parser.add_argument(
        "--max-shots",
        type=int,
        default=10_000,
        metavar="N",
        help="stop a point after N shots (default 10,000)",
    )
    parser.add_argument(
        "--max-failures",
        type=int,
        default=100,
        metavar="N",
        help="stop a point at its Nth failure (default 100)",
    )
    parser.add_argument("--seed", type=int, default=0, help="the seed of the noise (default 0)")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="processes to use (default: one for each core)"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="keep the counts in this sinter CSV file, and resume from it if it exists",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the figure, as .png, .svg or .pdf")
