"""The decoders beside a tuned BP-OSD, on the same shots, where the targets lie."""

import csv
import time

import numpy as np
from measuring import DOC, Table, Targets

from sage_tcss import Torus, codes
from sage_tcss.decoders import simulate

# Each has OSD-CS of order 7. The first is what plain "bposd" means.
GRID = [
    "bposd",
    "bposd:max_iter=10",
    "bposd:max_iter=100",
    "bposd:ms_scaling_factor=0.8",
    "bposd:bp_method=product_sum,max_iter=10",
    "bposd:schedule=parallel",
]


def family(d):
    """Return the paper's code on d by d supercells."""
    code = codes.by_name("A02")
    return code.on_torus(*[(d * a, d * b) for a, b in code.superlattice().basis()])


def gross():
    return codes.gross().on_torus((12, 0), (0, 6))


def decode(torus, p, kind, errors, side=0):
    """Return the failures on the given errors, and the processor time."""
    checks, logicals = torus.to_scipy()[side], torus.logical_operators()[side]
    decoder, syndromes = torus.decoder(p, kind), (checks @ errors.T % 2).T
    began = time.process_time()
    residuals = decoder.decode_batch(syndromes, "XZ"[side]) ^ errors
    seconds = time.process_time() - began
    return int((residuals @ logicals.T % 2).any(axis=1).sum()), seconds


def tuned(torus, p, shots):
    """
    Return the fastest kind in the grid among those within 5% of the fewest failures.

    The shots are not those of the comparison. They are the heaviest twentieth of a larger sample,
    which holds most of its failures.
    """
    rng, size = np.random.default_rng(1), torus.num_qubits()
    weights = np.sort(rng.binomial(size, 2 * p / 3, 20 * shots))[-shots:]
    errors = rng.permuted(np.arange(size) < weights[:, None], axis=1).astype(np.uint8)
    scores = {kind: decode(torus, p, kind, errors) for kind in GRID}
    fewest = min(scores.values())[0]
    return min((k for k in GRID if scores[k][0] <= 1.05 * fewest), key=lambda k: scores[k][1])


def sample(torus, p, kinds, shots, failures=None, checks="X"):
    return simulate(
        torus, p, kinds, checks=checks, max_shots=shots, max_failures=failures, workers=1
    )


def cell(result):
    time = result.seconds_per_shot()
    shown = f"{time * 1e3:.3g} ms" if time >= 1e-3 else f"{time * 1e6:.3g} µs"
    return f"{result.failures:,} ({shown})"


def beside_the_baseline(targets):
    header = "n", "p", "shots", "baseline", "its failures", "default", "speed-up"
    table = Table("decoders", *header)
    for torus, p, trial, shots, share, speed in [
        (gross(), 0.04, 40_000, 2_000_000, 1, 5),
        (family(6), 0.09, 2_000, 15_000, 0.8, 10),
        (family(10), 0.09, 600, 8_000, 0.8, 10),
    ]:
        peer, own = sample(torus, p, [tuned(torus, p, trial), None], shots)
        gain = peer.seconds / own.seconds
        table.add(own.n, p, shots, peer.decoder, cell(peer), cell(own), gain)
        ratio = own.failures / peer.failures
        targets.at_most(f"n = {own.n}: the default's failures over the baseline's", ratio, share)
        targets.at_least(f"n = {own.n}: its speed over the baseline's", gain, speed)
    return table


def small_errors(targets):
    """Decode random errors within half the distance, on the small published codes."""
    with (DOC.parent / "tests" / "data" / "finite_codes.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["n"]) <= 130 and int(row["d"]) >= 5]
    rng, counts, of_two = np.random.default_rng(0), [], 0
    for row in rows:
        u, v = ((int(row[f"{name}_x"]), int(row[f"{name}_y"])) for name in "uv")
        torus = Torus.from_polynomials(row["f"], row["g"], u, v)
        singles = np.eye(torus.num_qubits(), dtype=np.uint8)
        pairs = np.bitwise_or(*(singles[qubits] for qubits in np.triu_indices(len(singles))))
        of_two += sum(decode(torus, 0.03, None, pairs, side)[0] for side in (0, 1))
        pattern = np.arange(torus.num_qubits()) < (int(row["d"]) - 1) // 2
        errors = rng.permuted(np.tile(pattern, (2_000, 1)), axis=1).astype(np.uint8)
        counts.append(
            [sum(decode(torus, 0.03, k, errors, s)[0] for s in (0, 1)) for k in (None, "bposd")]
        )
    own, peer = np.array(counts).T
    targets.at_most(f"{len(rows)} small codes: failures on all errors of weight 1 and 2", of_two, 0)
    name = "failures on 4,000 errors each of weight ⌊(d - 1)/2⌋, against those of plain bposd"
    targets.at_most(name, int(own.sum()), int(peer.sum()))
    targets.at_most("codes on which it fails more often", int((own > peer).sum()), 0)


def together(targets):
    table = Table("decoders_together", "code", "p", "shots", "apart", "together", "ratio")
    ratios = []
    for name, torus, p, shots in [
        ("gross", gross(), 0.06, 100_000),
        ("[[72, 12, 6]]", codes.gross().on_torus(6, 6), 0.04, 50_000),
        ("family, n = 504", family(6), 0.09, 10_000),
        ("6.6.6 colour, n = 72", codes.color_666().on_torus(6, 6), 0.06, 30_000),
        ("toric, n = 288", codes.toric().on_torus(12, 12), 0.1, 20_000),
    ]:
        apart, both = sample(torus, p, ["default:together=False", None], shots, checks="both")
        ratios.append(both.failures / apart.failures)
        table.add(name, p, shots, cell(apart), cell(both), ratios[-1])
    targets.at_most("failures together over failures apart, the worst code", max(ratios), 0.5)
    return table


def run():
    targets = Targets("decoders")
    tables = beside_the_baseline(targets), together(targets)
    small_errors(targets)
    return *tables, targets
