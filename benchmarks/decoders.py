"""
Compare the decoders with BP-OSD on the same shots, and estimate their thresholds.

    python benchmarks/decoders.py --quick
    python benchmarks/decoders.py --counts decoders.csv --plot doc/images/decoders.png

The full run takes about 35 minutes on one core, and resumes from --counts. It decodes the Z part
of depolarizing noise. Times are processor time per shot, without the set-up of a decoder.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence

import numpy as np

from sage_tcss import Torus, codes
from sage_tcss.decoders import SimulationResult, simulate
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


def family(d: int) -> Torus:
    code = codes.by_name("A02")
    return code.on_torus(*[(d * a, d * b) for a, b in code.superlattice().basis()])


class Benchmark:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments

    def run(
        self, torus: Torus, p: float, kinds: Sequence[str], shots: int, failures: int | None = None
    ) -> list[SimulationResult]:
        share = 60 if self.arguments.quick else 1
        return self.simulate(torus, p, kinds, shots // share, failures and failures // share)

    def simulate(
        self, torus: Torus, p: float, kinds: Sequence[str], shots: int, failures: int | None = None
    ) -> list[SimulationResult]:
        return simulate(
            torus,
            p,
            kinds,
            checks="X",
            max_shots=shots,
            max_failures=failures,
            workers=self.arguments.workers,
            path=self.arguments.counts,
        )

    def compare(
        self, torus: Torus, p: float, shots: int, failures: int | None = None
    ) -> list[SimulationResult]:
        """Run BP-OSD up to the limits, and then every other decoder on exactly its shots."""
        (baseline,) = self.run(torus, p, ["bposd"], shots, failures)
        kinds = ["default", "symmetry"] + ["unitary"] * torus.fits()
        results = [baseline, *self.simulate(torus, p, kinds, baseline.shots)]
        cells = (f"{r.failures:>7} {r.seconds_per_shot() * 1e6:>8.1f}" for r in results)
        print(
            f"{baseline.n:>5} {p:>5} {baseline.shots:>7} |",
            f"{baseline.seconds / max(results[1].seconds, 1e-9):>7.1f} |",
            " | ".join(cells),
            flush=True,
        )
        return results


def heading(title: str) -> None:
    names = " | ".join(f"{name:>16}" for name in ("BP-OSD", "default", "symmetry", "unitary"))
    print(f"\n{title}: failures and microseconds per shot; speed is the default's over BP-OSD's")
    print(f"{'n':>5} {'p':>5} {'shots':>7} | {'speed':>7} | {names}", flush=True)


def threshold(results: list[SimulationResult]) -> tuple[float, float]:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.strip().splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="take 1/60 of the shots")
    parser.add_argument("--workers", type=int, default=1, help="processes to use (default 1)")
    parser.add_argument("--counts", metavar="FILE", help="keep the counts here, and resume")
    parser.add_argument("--plot", metavar="FILE", help="draw the paper's family")
    arguments = parser.parse_args()
    benchmark, tori = Benchmark(arguments), {d: family(d) for d in SHOTS}

    heading("The paper's family at p = 0.09")
    for d, shots in (4, 20_000), (6, 15_000), (10, 12_000):
        benchmark.compare(tori[d], 0.09, shots)

    heading("The gross code")
    for p in RATES:
        benchmark.compare(codes.gross().on_torus((12, 0), (0, 6)), p, 500_000, 500)

    heading("The 6.6.6 colour code")
    for side, shots in (6, 100_000), (18, 4_000):
        for p in RATES[1:]:
            benchmark.compare(codes.color_666().on_torus((side, 0), (0, side)), p, shots, 300)

    heading("The paper's family")
    curves = [
        result
        for d, shots in SHOTS.items()
        for p in RATES
        for result in benchmark.compare(tori[d], p, shots, 300)
    ]
    if arguments.plot:
        plot_simulation(curves, arguments.plot)

    print("\nThresholds of the paper's family, from n = 224 to 1400")
    for kind, (rates, failures) in NEAR_THRESHOLD.items():
        results = [
            result
            for torus in tori.values()
            for p in rates
            for result in benchmark.run(torus, p, [kind], 4 * failures, failures)
        ]
        print("{:>9}  p = {:.4f} +- {:.4f}".format(kind, *threshold(results)), flush=True)


if __name__ == "__main__":
    main()
