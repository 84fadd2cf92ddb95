"""The decoders beside BP-OSD over sizes and rates, on three codes, and their thresholds."""

import numpy as np
from decoders import Comparison, family, sample
from measuring import DOC, Table

from sage_tcss import codes
from sage_tcss.plotting import plot_simulation

# Supercells along a side of the paper's tori, and the most shots that BP-OSD gets at one rate.
SHOTS = {4: 50_000, 6: 8_000, 8: 2_500, 10: 1_200}
RATES = (0.02, 0.04, 0.06, 0.08, 0.10, 0.12)
# The rates around each threshold, and the failures to collect at each.
NEAR_THRESHOLD = {
    "default": ((0.13, 0.14, 0.15), 600),
    "symmetry": ((0.13, 0.14, 0.15), 600),
    "bposd": ((0.12, 0.13, 0.14), 300),
    "unitary": ((0.025, 0.03, 0.035), 6_000),
}


class Plotted(Comparison):
    def save(self):
        super().save()
        plot_simulation(self.results, DOC / "images" / "decoders.png")


def threshold(results):
    """
    Return where the curves cross, and the standard error of that.

    The fit is logit(rate) = a + b (p - threshold) n^(1/3): finite-size scaling with nu = 3/2.
    """
    n, p, bad, shots = np.array([(r.n, r.p, r.failures, r.shots) for r in results]).T
    bad, good = bad + 0.5, shots - bad + 0.5
    weights, scale = np.sqrt(bad * good / (bad + good)), np.cbrt(n)
    design = np.stack([np.ones_like(p), p * scale, -scale], axis=1) * weights[:, None]
    covariance = np.linalg.inv(design.T @ design)
    _, slope, offset = covariance @ design.T @ (np.log(bad / good) * weights)
    gradient = np.array([0, -offset / slope**2, 1 / slope])
    return offset / slope, np.sqrt(gradient @ covariance @ gradient)


def run():
    gross = Comparison("curves_gross", unitary=False)
    torus = codes.gross().on_torus((12, 0), (0, 6))
    for p in RATES:
        gross.compare(torus, p, 500_000, 500)
    colour = Comparison("curves_colour")
    for side, shots in (6, 100_000), (18, 4_000):
        torus = codes.color_666().on_torus((side, 0), (0, side))
        for p in RATES[1:]:
            colour.compare(torus, p, shots, 300)
    paper, tori = Plotted("curves_family"), {d: family(d) for d in SHOTS}
    for d, shots in SHOTS.items():
        for p in RATES:
            paper.compare(tori[d], p, shots, 300)
    thresholds = Table("curves_thresholds", "decoder", "threshold", "standard error")
    for kind, (rates, failures) in NEAR_THRESHOLD.items():
        results = sample(tori.values(), rates, kind, 4 * failures, failures)
        thresholds.add(kind, *(f"{value:.4f}" for value in threshold(results)))
    return gross, colour, paper, thresholds
