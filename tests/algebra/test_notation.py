import random
import warnings

import pytest
import sympy
from helpers import x, y

from sage_tcss import Family, InputWarning, LimitError, TCSSError, codes, laurent_polynomial, survey
from sage_tcss._sage import F2, GF, ZZ, LaurentPolynomialRing, PolynomialRing
from sage_tcss.algebra._reading import read_terms
from sage_tcss.algebra._ring import polynomial_to_sage, read_pair, read_polynomial

pytestmark = pytest.mark.filterwarnings("error::sage_tcss.InputWarning")


def pair(f, g):
    return tuple(map(polynomial_to_sage, read_pair(f, g)))


@pytest.mark.parametrize("minus", "-\u2212\u2010\u2011\u2013\u2014\uff0d")
@pytest.mark.parametrize(
    "text",
    [
        *["1 + x + x-1y", "1+y+xy-1", "x-2y+1", "y+x-3", "x-1+y-1", "x + y-1", "1+(xy)-1"],
        *["1 + x + x -1 y", "1 + x + x - 1 y", "x-1(1+y)"],
    ],
)
def test_lost_superscripts_are_refused(text, minus):
    with pytest.raises(TCSSError, match=r"x\^-1"):
        laurent_polynomial(text.replace("-", minus))


@pytest.mark.parametrize("text", ["x-1", "x - 1", "x − 1", "1−x", "x^1−1", "x^(1)−1", "(-1)x+1"])
def test_differences_stay_valid(text):
    assert laurent_polynomial(text) == 1 + x


@pytest.mark.parametrize(
    "label", ["(2)", "(3)", "(1)", "[12]", "(2.4)", "(4a)", "(A1)", "[3-5]", "[3, 7]", "(2–4)"]
)
@pytest.mark.parametrize("form", ["1+y+xy   {}", "1+y+xy\n{}", "{} xy+y+1", "1+y+xy. {}"])
def test_labels_are_refused(form, label):
    with pytest.raises(TCSSError, match="label or a citation"):
        laurent_polynomial(form.format(label))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("x−1", r"x\^-1"),
        ("y+x(-1)", "label"),
        ("y+x{2}", "label"),
        ("1+xʸ", "unexpected"),
        ("1+y\nx+y", "no operator"),
        ("$1+y$ $x$", "no operator"),
        ("1+x+...", "unexpected"),
        ("nan", "not defined"),
        ("1+x+z", "'1 \\+ z, z = xy'"),
        ("1+t, z = xy", "'t' is not defined"),
        ("1+z, z = z^2", "refers to itself"),
        ("1+z, z = x, z = y", "two different values"),
        ("1+z, z = 3", "must stand for a polynomial"),
        ("1+y, y = x^2", "cannot be redefined"),
        ("f = 1+x, g = 1+y", "second polynomial"),
        ("x = 1+y", "not an equation"),
        ("1+x = 0", "position"),
        ("[1]", "constant or an exponent"),
        ([1, 1, 0, 1], "not coefficients"),
        ((1, 2), "unclear"),
        (sympy.sympify("1+xy"), "'xy' is not defined"),
        (sympy.pi + 1, "not defined"),
        (GF(4, "a").gen(), r"size 2\^2"),
    ],
    ids=str,
)
def test_doubtful_input_is_refused(value, message):
    with pytest.raises(TCSSError, match=message):
        laurent_polynomial(value)


@pytest.mark.parametrize("text", ["1+x+y+x", "1+y+2x", "1 + y + x - x", "1+y+x+z, z = x"])
def test_cancelling_terms_warn_at_the_caller(text):
    with pytest.warns(InputWarning, match="terms cancel") as caught:
        assert laurent_polynomial(text) == 1 + y
    assert [warning.filename for warning in caught] == [__file__]


def test_the_command_notes_cancelling_terms(tcss):
    with warnings.catch_warnings():
        warnings.simplefilter("default")
        status, _, err = tcss("info", "--bb", "1+x+y+y", "1+y")
    assert status == 0 and err.count("note: terms cancel") == 1


def test_a_survey_is_not_flooded(capfd):
    rows = survey(Family("1+x+z^a+z", "1+y, z = xy", (1, 1)), workers=1)
    assert rows[0]["t"] == 1 and "cancel" not in capfd.readouterr().err


def test_expansions_do_not_warn():
    assert laurent_polynomial("(1+x)^4096 + 0") == 1 + x**4096
    assert laurent_polynomial("(1+x)(1+x+x^2)") == 1 + x**3


@pytest.mark.parametrize(
    "text",
    [
        *["1+z+z^2, z = xy", "1+z+z² where z = xy.", "1+π+π^2 (π = xy)", r"1+\pi+pi^2; π=x y"],
        *[r"$f(z) = 1+z+z^2$, with $z = xy$,", r"\[ A &= 1+z+z^2 \quad \text{where } z := xy \]"],
        *[
            "1+z+w, where w = z^2 and z = xy",
            "z = xy, g = 1+z+z^2",
            "1+xy+x^2y^2.",
            "$f = 1+xy+(xy)^2$",
        ],
        *["1+step+step^2, step = xy", "[(0, 0), (1, 1), (2, 2)]"],
    ],
)
def test_substitutions_and_sentences(text):
    assert laurent_polynomial(text) == 1 + x * y + (x * y) ** 2


def test_one_variable_of_any_name():
    t, s = PolynomialRing(F2, "t").gen(), sympy.Symbol("t_1")
    cyclic = t.parent().quotient(t**5 - 1).gen()
    values = [[0, 1, 4], {0, 1, 4}, "[0, 1, 4]", "{0,1,4}", "1+D+D^4", r"1+\alpha+α⁴", "1+z+z^4"]
    values += [1 + t + t**4, 1 + s + s**4, 1 + cyclic**6 + cyclic**4, sympy.Poly(1 + s + s**4)]
    for value in values:
        assert pair(value, value) == (1 + x + x**4,) * 2
    assert pair(1 + 1 / t, "1+t^2") == (1 + 1 / x, 1 + x**2)


def test_a_pair_shares_its_variables():
    z = PolynomialRing(ZZ, "z").gen()
    assert codes.bivariate_bicycle("1+x+z", "1+y+z, z = xy") == codes.color_666()
    assert pair("1+a", "1+b, a = x, b = y") == (1 + x, 1 + y)
    assert pair(1 + z**2, "x+z, z = xy") == (1 + (x * y) ** 2, x + x * y)
    for f in ("1+z", 1 + z, 1 + sympy.Symbol("z")):
        for g in ("1+y", 1 + x, [0, 1], [(0, 1)]):
            with pytest.raises(TCSSError, match="z = xy"):
                codes.bivariate_bicycle(f, g)
        with pytest.raises(TCSSError, match="t = x, z = y"):
            codes.bivariate_bicycle(f, "1+t")
        with pytest.raises(TCSSError, match="z = xy"):
            read_polynomial(f)


def test_quotient_ring_in_two_variables():
    ring = PolynomialRing(F2, "x,y")
    a, b = ring.quotient([ring.gen(0) ** 12 - 1, ring.gen(1) ** 6 - 1], "a,b").gens()
    assert codes.bivariate_bicycle(a**15 + b + b**2, b**3 + a + a**2) == codes.gross()


def test_substitutions_keep_the_limits():
    chain = ", ".join(f"{a} = {b}^50" for a, b in zip("stuv", "tuvx", strict=True))
    with pytest.raises(LimitError):
        laurent_polynomial(f"s, {chain}")


@pytest.mark.parametrize("prime", [2, 3, 7])
def test_any_prime_agrees_with_sage(prime):
    u, v = LaurentPolynomialRing(GF(prime), "x,y").gens()
    text = "(1 - x + 5y/x)^23 (x - y - 1)^15 - 11/(13x)"
    expected = (1 - u + 5 * v / u) ** 23 * (u - v - 1) ** 15 - u**-1 * 11 / GF(prime)(13)
    first, second = read_terms([text, expected], prime)
    assert first == second and len(first) > 20


def test_fuzzed_text_is_read_or_refused():
    rng, read = random.Random(0), 0
    pieces = [
        *"xxyyzzπ012+++-−*/^()[]{}  ,;.=$&\\²⁻\u0304\n\ud800",
        r"\bar",
        " where ",
        "z = ",
        "f=",
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(5000):
            texts = ["".join(rng.choices(pieces, k=rng.randint(1, n))) for n in (9, 2)]
            try:
                f, _ = pair(*texts)
            except TCSSError:
                continue
            read += 1
            assert laurent_polynomial(str(f)) == f
    assert read > 20
