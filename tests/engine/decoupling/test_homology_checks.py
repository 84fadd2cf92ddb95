import pytest

from sage_tcss import VerificationError, codes
from sage_tcss._wrapper import data_of
from sage_tcss.algebra._ring import read_matrix
from sage_tcss.engine.decoupling.homology import checked_report


@pytest.mark.parametrize("name", ["color_488", "A02", "gross"])
def test_ext_is_the_m_anyons_reflected(name):
    code = codes.by_name(name)
    ext = code.chain_complex().ext(2)
    for step in [(1, 0), (0, 1), (2, -1)]:
        assert ext.translation(*step).is_similar(code.anyons("m").translation(*step) ** -1)
    assert checked_report(data_of(code).hx, data_of(code).hz, 1).ext == (
        0,
        0,
        code.num_toric_codes(),
    )
    assert code.chain_complex().ext(3).dimension() == 0


@pytest.mark.parametrize(
    ("H_X", "H_Z", "message"),
    [
        ([["1+x", "y+xy"]], [["1/y", "1"]], r"Ext\^1"),
        ([["1+x", "1+y"], ["1+x", "1+y"]], [["1+1/y", "1+1/x"]], r"Ext\^0"),
        ([["1+x", "1+y"]], [["(1+1/y)(1+x+y)", "(1+1/x)(1+x+y)"]], "kernel of d_1 is larger"),
        ([["1+x", "1+y"]], [["1+1/y", "1+1/x"]] * 2, "not injective"),
    ],
)
def test_complexes_that_fail(H_X, H_Z, message):
    with pytest.raises(VerificationError, match=message):
        checked_report(read_matrix(H_X, "H_X"), read_matrix(H_Z, "H_Z"), 1)
