"""Memory experiments: the schedules of published codes, and [[72, 12, 6]] beside its paper."""

import time

from measuring import Table, Targets

from sage_tcss import Torus, codes
from sage_tcss.decoders import simulate

# Bravyi et al., arXiv:2308.07915: A, B, l and m.
BICYCLES = {
    "[[72, 12, 6]]": ("x^3+y+y^2", "y^3+x+x^2", 6, 6),
    "[[90, 8, 10]]": ("x^9+y+y^2", "1+x^2+x^7", 15, 3),
    "[[108, 8, 10]]": ("x^3+y+y^2", "y^3+x+x^2", 9, 6),
    "[[144, 12, 12]]": ("x^3+y+y^2", "y^3+x+x^2", 12, 6),
    "[[288, 12, 18]]": ("x^3+y^2+y^7", "y^3+x+x^2", 12, 12),
}
# Their fit for [[72, 12, 6]], per round and over both bases, and the shots to take here.
FIT = {0.003: (4.6e-3, 10_000), 0.004: (1.4e-2, 5_000)}


def schedules(targets):
    header = "code", "CNOT layers", "steps", "circuit distance, at most", "seconds"
    table, depths = Table("memory_schedules", *header), []
    tori = {name: Torus.bicycle(*arguments) for name, arguments in BICYCLES.items()}
    tori["toric, 5 by 5"] = codes.toric().on_torus(5, 5)
    tori["4.8.8 colour, 4 by 4"] = codes.color_488().on_torus(4, 4)
    for name, torus in tori.items():
        began = time.process_time()
        schedule = torus.memory_schedule()
        seconds = time.process_time() - began
        table.add(name, schedule.depth, schedule.steps, schedule.distance_bound, f"{seconds:.1f}")
        depths += [schedule.depth] * (name in BICYCLES)
    targets.at_most("CNOT layers of a bicycle code of weight 6", max(depths), 7)
    return table


def run():
    targets = Targets("memory")
    found = schedules(targets)
    header = "p", "shots", "failures", "per round", "95% interval", "their fit", "ms per shot"
    table, torus = Table("memory", *header), Torus.bicycle(*BICYCLES["[[72, 12, 6]]"])
    for p, (fit, shots) in FIT.items():
        [result] = simulate(
            torus, p, noise="circuit", max_shots=shots, max_failures=None, workers=1
        )
        rate, interval = result.rate_per_round(), result.interval_per_round()
        shown = f"{rate:.4f}", "{:.4f} to {:.4f}".format(*interval)
        table.add(p, shots, result.failures, *shown, fit, 1e3 * result.seconds_per_shot())
        targets.at_most(f"p = {p}: failures per round over their fit", rate / fit, 1.4)
    return found, table, targets
