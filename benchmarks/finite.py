"""Build the published finite codes, and find them again from their matrices."""

import csv
from contextlib import suppress

import numpy as np
from measuring import DOC, Targets, timed

from sage_tcss import TCSSError, Torus, codes
from sage_tcss._wrapper import data_of


def toric_codes(make, *arguments):
    with suppress(TCSSError):
        return make(*arguments).num_toric_codes()
    return np.inf


def build(row):
    periods = [(int(row[f"{name}_x"]), int(row[f"{name}_y"])) for name in "uv"]
    torus = Torus.from_polynomials(row["f"], row["g"], *periods)
    assert torus.num_logical_qubits() == int(row["k"])
    torus.encoding_circuit()
    torus.decoder().decode(torus.to_scipy()[0].T[0].toarray()[0])
    return torus


def shuffled(torus, rng):
    """Permute the rows and the columns, and leave out a dependent row of each type."""
    order = rng.permutation(torus.num_qubits())
    matrices = []
    for h, listing in zip(torus.to_scipy(), data_of(torus).listings.values(), strict=True):
        rows = rng.permutation(h.shape[0])
        matrices.append(h[rows[rows != listing.relations[0].argmax()]][:, order])
    return matrices


def run():
    with (DOC.parent / "tests" / "data" / "finite_codes.csv").open() as file:
        rows = list(csv.DictReader(file))
    rng, building, finding, lifted, grown = np.random.default_rng(0), [], [], 0, 0
    tori = [codes.toric().on_torus((16, 16), (-15, 15)), codes.color_488().on_torus(16, 14)]
    build(rows[0])  # This loads the decoders' libraries.
    for row in rows:
        torus, seconds = timed(build, row)
        tori.append(torus)
        building.append(seconds)
        lifted += toric_codes(torus.code) < np.inf
        typed = toric_codes(codes.bivariate_bicycle, row["f"], row["g"])
        grown += toric_codes(Torus.from_matrices(*torus.to_scipy()).code) > typed
    for torus in tori:
        with suppress(TCSSError):
            finding.append(timed(Torus.from_matrices, *shuffled(torus, rng))[1])
    targets = Targets("finite")
    targets.at_most("slowest row with its encoder and decoder, seconds", max(building), 1)
    targets.note(f"rows lifted, of {len(rows)}", int(lifted))
    targets.at_most("rows whose matrices give a larger t than typed", int(grown), 0)
    targets.at_least("shuffled codes found", len(finding), len(tori))
    targets.at_most("slowest shuffled code, seconds", max(finding), 5)
    return (targets,)
