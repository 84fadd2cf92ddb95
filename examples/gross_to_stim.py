"""Take the gross code from its polynomials to a Stim circuit, and let Stim check the outcome."""

import stim

from sage_tcss import codes

code = codes.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2")
psi = code.decouple()
psi.verify()
print(psi, psi.circuit(), sep="\n")

# The [[144, 12, 12]] torus has an encoder. Its double cover fits the superlattice, and decouples.
gross = code.on_torus((12, 0), (0, 6))
gross.export("encoding", "gross_encoder.stim")
torus = gross.covering()
torus.export("decoupling", "gross_decoupling.stim")

simulator = stim.TableauSimulator()
simulator.do(torus.encoding_circuit() + stim.Circuit.from_file("gross_decoupling.stim"))
peek = {"X product": simulator.peek_x, "Z product": simulator.peek_z}
values = [peek[role.kind](n) for n, role in enumerate(torus.qubit_roles()) if role.kind in peek]
print(f"{torus}: {values.count(1)} of {len(values)} product qubits are in their stated state")
