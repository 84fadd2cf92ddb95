"""The decoders beside BP-OSD on the paper's family at p = 0.09, where the targets lie."""

from measuring import Table, Targets

from sage_tcss import codes
from sage_tcss.decoders import simulate


def family(d):
    """Return the paper's code on d by d supercells."""
    code = codes.by_name("A02")
    return code.on_torus(*[(d * a, d * b) for a, b in code.superlattice().basis()])


def sample(torus, p, kinds, shots, failures=None):
    return simulate(torus, p, kinds, checks="X", max_shots=shots, max_failures=failures, workers=1)


def cell(result):
    time = result.seconds_per_shot()
    shown = f"{time * 1e3:.3g} ms" if time >= 1e-3 else f"{time * 1e6:.0f} µs"
    return f"{result.failures:,} ({shown})"


class Comparison(Table):
    def __init__(self, name, unitary=True):
        self.kinds, self.results = ["default", "symmetry"] + ["unitary"] * unitary, []
        super().__init__(name, "n", "p", "shots", "BP-OSD", *self.kinds, "speed-up")

    def compare(self, torus, p, shots, failures=None):
        """Run BP-OSD up to the limits, and then every other decoder on exactly its shots."""
        (baseline,) = sample(torus, p, "bposd", shots, failures)
        results = [baseline, *sample(torus, p, self.kinds, baseline.shots)]
        speed = baseline.seconds / results[1].seconds
        self.add(baseline.n, f"{p:.2f}", baseline.shots, *map(cell, results), speed)
        self.results += results
        return results[:2]


def run():
    table = Comparison("decoders")
    sizes = (4, 20_000), (6, 15_000), (10, 12_000)
    pairs = [table.compare(family(d), 0.09, shots) for d, shots in sizes]
    targets = Targets("decoders")
    for baseline, default in pairs[1:]:
        failures, speed = default.failures / baseline.failures, baseline.seconds / default.seconds
        targets.at_most(f"n = {baseline.n}: the default's failures over BP-OSD's", failures, 1)
        targets.at_least(f"n = {baseline.n}: its speed over BP-OSD's", speed, 10)
    return table, targets
