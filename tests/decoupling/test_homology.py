import pytest
from helpers import scrambled, unchecked_isomorphism

from sage_tcss import VerificationError, codes
from sage_tcss._sage import infinity
from sage_tcss._wrapper import data_of
from sage_tcss.algebra import ChainComplex


@pytest.mark.parametrize("name", ["toric", "color_488", "A02", "B10", "B14", "gross", "A15"])
def test_reports(name, decoupled, capsys):
    psi = decoupled(name)
    t, r, report = (
        codes.by_name(name).num_toric_codes(),
        psi.domain().num_checks()[1],
        psi.homology(),
    )
    assert (report.ext, report.anyons, report.tor) == ((0, 0, t), (t, t), (t, 2 * t, t))
    assert (report.ext_of_image, report.extension_rank) == (r * t, t)
    assert psi.verify(homology=True) is True and repr(report) in capsys.readouterr().out


def test_a_code_without_anyons():
    assert scrambled(0, 0, 2, 1).decouple().homology().tor == (0, 0, 0)


def test_the_extension_class_of_a_whole_supercell(decoupled):
    matrix = decoupled("A02").domain().chain_complex().extension_class()
    assert matrix.dimensions() == (7, 3) and matrix.rank() == 3


def test_modules_that_are_not_finite():
    line = ChainComplex([[["1+x"]]])
    assert [line.ext(i).dimension() for i in range(3)] == [0, infinity, 0]
    assert [line.tor(i, ["1+x^2", "1+y^3"]).dimension() for i in range(3)] == [3, 3, 0]


def test_a_wrong_codomain_fails(decoupled):
    psi = decoupled("A02")
    with pytest.raises(VerificationError, match="codomain has t = 2"):
        unchecked_isomorphism(psi.domain(), codes.standard(2, 5, 5), data_of(psi).words).homology()


def test_the_command_reports(tcss, decoupled, tmp_path):
    decoupled("A02").save(tmp_path / "a")
    assert tcss("verify", tmp_path / "a", "--json")[1]["homology"]["tor"] == [3, 6, 3]
    assert "Tor" not in tcss("verify", tmp_path / "a", "--no-homology")[1]
