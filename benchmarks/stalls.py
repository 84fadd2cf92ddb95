"""Input that is simple but looks hard: known cases, each in a fresh process, and seeded codes."""

import json
import resource
from collections import Counter, defaultdict
from statistics import median

from awkward_codes import KINDS, awkward_checks, code_of
from measuring import DOC, Table, Targets, in_fresh_process, peak_megabytes, timed

from sage_tcss import TCSSError, VerificationError, codes

STALLS = DOC.parent / "tests" / "data" / "stalls"
SEEDS = 2000


def compiled(code):
    psi = code.decouple()
    return psi.verify() and psi.circuit().verify()


def saved(name):
    return code_of(*json.loads((STALLS / f"{name}.json").read_text()).values())


def scattered():
    code = codes.bivariate_bicycle("x^29999(1+x)", "1+y")
    return code.decouple(algorithm="groebner").verify()


def long_torus():
    return codes.color_666().on_torus((70002, 0), (0, 3)).tor(1).dimension() == 4


CASES = {
    "circuit of a scrambled code of 2 qubits": lambda: compiled(saved("two_qubits")),
    "circuit of a scrambled code of 8 qubits": lambda: compiled(saved("eight_qubits")),
    "circuit of the toric code on (1, 0), (1000, 1)": lambda: compiled(
        codes.toric().coarse_grain(((1, 0), (1000, 1)))
    ),
    "circuit of 1+x, 1+x^499y": lambda: compiled(codes.bivariate_bicycle("1+x", "1+x^499y")),
    "Tor of the colour code on 70,002 x 3": long_torus,
    "the gross code's tori of up to 2,000 qubits": lambda: codes.gross().tori(2000),
    "groebner on x^29999(1+x), 1+y": scattered,
}


def measured(name):
    """Return the seconds, and the peak MB of this process or of one that ran Singular for it."""
    result, seconds = timed(CASES[name])
    assert result
    forked = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1000
    return seconds, max(peak_megabytes(), forked)


def outcome(hx, hz, t):
    try:
        code = code_of(hx, hz)
        return "right" if code.num_toric_codes() == t and compiled(code) else "wrong"
    except VerificationError:
        return "wrong"
    except TCSSError:
        return "refused"


def run():
    table, figures = Table("stalls", "case", "seconds", "MB"), []
    for name in CASES:
        figures.append(in_fresh_process(measured, name))
        table.add(name, *figures[-1])
    most_seconds, most_megabytes = map(max, zip(*figures, strict=True))

    times, counts = defaultdict(list), Counter()
    for seed in range(SEEDS):
        kind, *given = awkward_checks(seed)
        verdict, seconds = timed(outcome, *given)
        times[kind].append(seconds)
        counts[kind, verdict] += 1
    verdicts = ("right", "wrong", "refused")
    seeded = Table("awkward_codes", "kind", *verdicts, "median seconds", "most seconds")
    for kind in KINDS:
        seeded.add(
            kind, *(counts[kind, v] for v in verdicts), median(times[kind]), max(times[kind])
        )

    targets = Targets("stalls")
    targets.at_most("slowest known case, seconds", most_seconds, 5)
    targets.at_most("largest known case, MB", most_megabytes, 500)
    targets.at_most("wrong results of the seeded codes", sum(counts[k, "wrong"] for k in KINDS), 0)
    targets.at_most("slowest seeded code, seconds", max(map(max, times.values())), 5)
    return table, seeded, targets
