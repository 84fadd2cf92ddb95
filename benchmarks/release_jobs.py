"""
The work that ``release.py`` times, through the public interface alone, so that any release runs it.

Called with the name of a job and its arguments, it prints the figures as JSON.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from sage_tcss import codes, load

PAPER = [name for name in codes.names() if name[0] in "AB"]


def timed(function, *arguments, **options):
    """Return the result of a call, and its wall time in seconds."""
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def peak_megabytes():
    """Return the most memory that this process has held, Sage included. It needs Linux."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return round(next(int(line.split()[1]) for line in lines if "VmHWM" in line) * 1024 / 1e6)


def warm_up():
    """Load the libraries, which is the start-up that no figure includes."""
    codes.color_488().decouple().circuit().verify()


def decouple_and_verify(name, **options):
    psi = codes.by_name(name).decouple(**options)
    psi.verify()
    return psi


def compiled(psi):
    circuit = psi.circuit()
    circuit.verify()
    return circuit


def rows(optimize):
    """Time the 60 rows, and return the degrees, the gates and the depth of each."""
    total, quality = 0, []
    for name in PAPER:
        psi, seconds = timed(decouple_and_verify, name, optimize=optimize)
        circuit, total = compiled(psi), total + seconds
        quality.append([psi.inverse().degree(), psi.degree(), circuit.num_gates(), circuit.depth()])
    return {"seconds": total, "quality": quality}


def race(name):
    """Return the best of three runs by Groebner bases, and by default."""
    return [
        min(timed(decouple_and_verify, name, algorithm=algorithm)[1] for _ in range(3))
        for algorithm in ("groebner", None)
    ]


def large(name):
    """Take one code through every step. Compiling and loading include their verification."""
    figures = {}
    psi, figures["decouple"] = timed(decouple_and_verify, name)
    figures["MB"] = peak_megabytes()
    circuit, figures["compile"] = timed(compiled, psi)
    figures["CNOTs"] = circuit.num_gates()
    del circuit
    figures["apply"] = timed(psi.apply, {0: 1})[1]
    with tempfile.TemporaryDirectory() as folder:
        figures["save"] = timed(psi.save, Path(folder) / "map.json")[1]
        del psi
        figures["load"] = timed(load, Path(folder) / "map.json")[1]
    return figures


if __name__ == "__main__":
    warm_up()
    job = {"rows": rows, "race": race, "large": large}[sys.argv[1]]
    print(json.dumps(job(json.loads(sys.argv[2]))))
