"""Unfold both colour codes into two toric codes, and read what transversal S does to them."""

from sage_tcss import CliffordQCA, codes

for code in (codes.color_666(), codes.color_488()):
    psi = code.decouple()
    psi.verify()
    print(code, code.superlattice(), psi, psi.matrix(1), psi.circuit(), psi.reabsorb(), sep="\n")

    torus = code.on_torus((6, 0), (0, 6))
    labels, k = torus.logical_labels(), torus.num_logical_qubits()
    action = torus.logical_action(CliffordQCA.phase(code.num_qubits()))
    for i, j in zip(*action[:k, k:].nonzero(), strict=True):
        if i < j:
            print("transversal S holds a CZ between", labels[i], "and", labels[j])
    print()
