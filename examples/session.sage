# Run with "sage session.sage", or with "%runfile session.sage" in a session.
# Here ^ is a power, and every number is one of Sage's.
from sage.misc.latex import latex
from sage.modules.free_module_element import vector

from sage_tcss import codes, laurent_ring

x, y = laurent_ring().gens()
code = codes.bivariate_bicycle(x^3 + y + y^2, y^3 + x + x^2)
psi = code.decouple(lattice=[(12, 0), vector([0, 12])])
print(psi, psi.verify(), psi.circuit(), psi.transported_cnot(0, 1).spreading(), sep="\n")

torus = code.on_torus((2^2 * 3, 0), (0, 6))
hx, hz = torus.to_scipy()
syndrome = hx[:, 5].toarray().ravel()
print(torus, "corrects qubit", torus.decoder(p=0.05).decode(syndrome).nonzero()[0])
print(latex(code))
