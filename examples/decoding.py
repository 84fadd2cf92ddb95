"""Correct an error on the gross code, and then compare decoders on the paper's family."""

import numpy as np

from sage_tcss import codes
from sage_tcss.decoders import simulate
from sage_tcss.plotting import plot_simulation

torus = codes.gross().on_torus((12, 0), (0, 6))
hx, _ = torus.to_scipy()
lx, _ = torus.logical_operators()
decoder = torus.decoder(p=0.05)
print(decoder)

error = np.zeros(torus.num_qubits(), np.uint8)
error[[3, 40, 77, 120]] = 1
correction = decoder.decode(hx @ error % 2, checks="X")
print("Z errors on", np.flatnonzero(error), "and the correction on", np.flatnonzero(correction))
print("logical qubits flipped:", int((lx @ (error ^ correction) % 2).sum()))

code = codes.by_name("A02")
u, v = np.array(code.superlattice().basis())
results = simulate(
    [code.on_torus(d * u, d * v) for d in (2, 4)],
    rates=[0.06, 0.09, 0.12],
    kinds=["default", "unitary", "bposd"],
    max_shots=300,
    max_failures=50,
    workers=1,
)
for result in results:
    print(
        f"n = {result.n:3}  p = {result.p:.2f}  {result.decoder:8}"
        f"{result.failures:3} failures in {result.shots:3} shots"
    )
plot_simulation(results, "decoding.png")
print("saved decoding.png")
