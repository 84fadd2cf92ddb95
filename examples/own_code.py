"""Read a code of one's own, see a mistake explained, and save the decoupling and a picture."""

from pathlib import Path

from sage_tcss import TCSSError, TopologicalCSSCode, load, read_code

try:
    TopologicalCSSCode([["1+x", "1+y"]], [["1+y", "1+x"]])
except TCSSError as error:
    print(error)

code = read_code(Path(__file__).with_name("triangular.txt"))
psi = code.decouple()
print(code, psi, psi.homology(), sep="\n")
for layer in psi.circuit().layers():
    print(*layer, sep="; ")

psi.save("triangular.json")
print("The saved map is the same:", load("triangular.json") == psi)
code.plot().save("triangular.png")
