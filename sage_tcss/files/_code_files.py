r"""
Code files: two polynomials or two check matrices, and perhaps the periods of a torus.

EXAMPLES::

    sage: from sage_tcss.files._code_files import parse_code, parse_description
    sage: parse_code("Colour code\nf = 1+x+xy\ng = 1+y+xy", "a.txt")
    BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
    sage: parse_code('{"H_X": [["1", "0"]], "H_Z": [["0", "1"]]}', "a.json")
    Standard code of 0 toric codes and 1 + 1 product states
    sage: parse_description("A = 1+t, B = t^2, l = 5", "a.txt")
    PairDescription(f={(0, 0): 1, (-1, 0): 1}, g={(-2, 0): 1}, periods=((5, 0), (0, 1)),
    prime=2)
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from .. import _limits as limits
from .._errors import LimitError, TCSSError, brief
from .._text import PathLike, read_text, warn_of_input
from ..algebra._reading import read_terms
from ..algebra._ring import check_shape
from ..codes._catalogue import bivariate_bicycle
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import read_periods
from ..engine.algebra.notation.terms import Terms, stretched
from ..engine.algebra.notation.tokens import MINUS_SIGNS
from ..finite._conversions import is_cyclic
from ..stabilizer import TopologicalStabilizerCode
from ._code_fields import CodeFields, code_fields, may_be_legacy
from ._generator_files import parse_generators
from ._matrix_text import split_matrices
from ._primes import agreed_prime, prime_among
from ._results import is_saved, load

Periods = tuple[tuple[int, int], tuple[int, int]]
_SPELLINGS = {"f": "f", "g": "g", "a": "A", "b": "B", "hx": "H_X", "hz": "H_Z"}
_PERIOD_FORMS = (("l", "m"), ("periods",), ("u", "v"), ("ux", "uy", "vx", "vy"))
_OTHER_KIND = ". For a code that is not CSS, give X and Z, or lines such as 'X(0,0) Z(1,0)'"
_WHOLE_NUMBER = re.compile(rf"([{MINUS_SIGNS}]?)([0-9]{{1,18}})(?:\.0+)?(?!\.?[0-9])")


class PairDescription(NamedTuple):
    """A two-block code in this package's convention. Each reader of polynomials takes ``Terms``."""

    f: Terms
    g: Terms
    periods: Periods | None = None
    prime: int = 2


class MatrixDescription(NamedTuple):
    """The rows of `H_X` and `H_Z`."""

    H_X: list[list[Terms]]
    H_Z: list[list[Terms]]
    periods: Periods | None = None
    prime: int = 2


CodeDescription = PairDescription | MatrixDescription


def read_code(
    path: PathLike, prime: int | None = None
) -> TopologicalCSSCode | TopologicalStabilizerCode:
    r"""
    Return the code on the plane that the file ``path`` describes.

    The file gives ``f`` and ``g``; or the literature's ``A`` and ``B``, of which `f` and `g` are
    the reflections; or ``H_X`` and ``H_Z``. It may be lines of text, a table of one row or JSON.
    For qudits it has a line such as ``p = 3``, or else ``prime`` gives their dimension.

    A file with ``X`` and ``Z``, or with Pauli operators and their sites, gives a
    :class:`TopologicalStabilizerCode`.

    EXAMPLES::

        sage: from sage_tcss import read_code
        sage: path = tmp_filename(ext=".txt")
        sage: with open(path, "w") as file:
        ....:     _ = file.write("A = 1 + x + z\nB = 1 + y + z\nz = xy")
        sage: read_code(path)
        BB code with f = 1 + x^-1 + x^-1*y^-1, g = 1 + y^-1 + x^-1*y^-1 (2 toric codes)
    """
    name = str(path)
    if is_saved(path):
        code = load(path)
        if not isinstance(code, (TopologicalCSSCode, TopologicalStabilizerCode)):
            raise TCSSError(f"{path} holds a saved {type(code).__name__}; open it with load")
    else:
        text = read_text(path, limits.MAX_INPUT_BYTES, may_be_legacy)
        code = parse_generators(text, name, prime) or parse_code(text, name, prime)
    agreed_prime(code.prime() if isinstance(code, TopologicalCSSCode) else 2, prime, name)
    return code


def parse_code(text: str, name: str, prime: int | None = None) -> TopologicalCSSCode:
    return plane_code(_checks(code_fields(text, name), name, prime), name)


def plane_code(description: CodeDescription, name: str) -> TopologicalCSSCode:
    with naming(name):
        if isinstance(description, PairDescription):
            return bivariate_bicycle(description.f, description.g, description.prime)
        return TopologicalCSSCode(description.H_X, description.H_Z, prime=description.prime)


def parse_description(text: str, name: str, prime: int | None = None) -> CodeDescription:
    """Return what the text of the file ``name`` says, be it topological on the plane or not."""
    return describe(code_fields(text, name), name, prime)


def describe(fields: CodeFields, name: str, prime: int | None = None) -> CodeDescription:
    checks = _checks(fields, name, prime)
    if isinstance(checks, PairDescription):
        polynomials = [checks.f, checks.g]
    else:
        polynomials = [entry for row in checks.H_X + checks.H_Z for entry in row]
    uses_y = any(b for f in polynomials for _, b in f)
    periods = _periods(fields, uses_y, name)
    if periods and not uses_y and not is_cyclic(read_periods(periods)):
        checks = _checks(fields, name, prime, any_name=False)
    return checks._replace(periods=periods)


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except TCSSError as error:
        raise type(error)(
            f"{name}: {error}" if name else str(error), error.condition, error.witness
        ) from None


def _value(fields: CodeFields, key: str, name: str) -> object:
    if key in fields.repeated:
        raise TCSSError(name + fields.repeated[key])
    return fields.values[key]


def _spells_out_the_convention(fields: CodeFields) -> bool:
    """Return whether the matrices are just the literature's ``[A | B]`` and ``[B^T | A^T]``."""
    hx, hz = (
        re.sub(r"[][(){}\s|,.$^]", "", str(fields.values.get(key, default)))
        for key, default in (("hx", ""), ("hz", "BTAT"))
    )
    return hx == "AB" and re.fullmatch(r"B(T|ᵀ|⊤|\\top)[-−]?A\1", hz) is not None


def _checks(
    fields: CodeFields, name: str, asked: int | None, any_name: bool = True
) -> CodeDescription:
    given = [key for key in fields.values if key in _SPELLINGS]
    if _spells_out_the_convention(fields):
        given = [key for key in given if key not in ("hx", "hz")]
    keys = sorted([key for key in given if key not in ("a", "b")] or given)
    values = {_SPELLINGS[key]: _value(fields, key, name) for key in keys}
    if keys not in (["f", "g"], ["a", "b"], ["hx", "hz"]):
        found = ", ".join(_SPELLINGS[key] for key in given) or "none of them"
        raise TCSSError(
            f"{name} must give f and g, A and B, or H_X and H_Z, in lines such as 'f = 1+x+xy'; "
            f"it has {found}" + _OTHER_KIND * (not given)
        )
    prime = prime_among(fields.all_values, name, asked)
    with naming(name):
        if keys == ["hx", "hz"]:
            return _matrices(values, fields, prime)
        labels = list(values)
        f, g = read_terms(
            list(values.values()),
            prime,
            stated=fields.stated,
            any_name=any_name,
            label=labels.__getitem__,
        )
    if keys == ["a", "b"]:
        return PairDescription(stretched(f, -1), stretched(g, -1), prime=prime)
    if all(re.search("[xy]", str(fields.values.get(key))) for key in "ab"):
        warn_of_input(f"{name} has A and B as well as f and g; the code is that of f and g")
    return PairDescription(f, g, prime=prime)


def _matrices(values: dict[str, object], fields: CodeFields, prime: int) -> MatrixDescription:
    texts = {name: value for name, value in values.items() if isinstance(value, str)}
    matrices = {name: _rows(rows, name) for name, rows in (values | split_matrices(texts)).items()}
    # Equal entries are read once, since most of a large matrix is "0".
    distinct: dict[str, tuple[object, str]] = {}
    for name, rows in matrices.items():
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                if repr(entry) not in distinct:
                    distinct[repr(entry)] = entry, f"{name}[{i}, {j}]"
    entries, places = [[pair[n] for pair in distinct.values()] for n in range(2)]
    read = read_terms(entries, prime, stated=fields.stated, label=lambda n: str(places[n]))
    if sum(map(len, read)) > limits.MAX_MATRIX_TERMS:
        raise LimitError(f"the matrices exceed the limit of {limits.MAX_MATRIX_TERMS:,} terms")
    terms = dict(zip(distinct, read, strict=True))
    hx, hz = ([[terms[repr(e)] for e in row] for row in matrices[key]] for key in ("H_X", "H_Z"))
    return MatrixDescription(hx, hz, prime=prime)


def _rows(rows: object, name: str) -> list[list[object]]:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise TCSSError(f'{name} must be a list of rows, such as [["1+x", "1+y"]]')
    check_shape((len(rows), len(rows[0]) if rows else 0), name, dense=True)
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise TCSSError(
                f"row {i} of {name}, {brief(row)}, has {len(row)} entries, but row 0 has "
                f"{len(rows[0])}",
                "shape",
            )
    return rows


def _periods(fields: CodeFields, uses_y: bool, name: str) -> Periods | None:
    numbers = {}
    for key in (key for form in _PERIOD_FORMS for key in form if key in fields.values):
        text = str(_value(fields, key, name))
        if len(key) == 1 and re.search("[xy]", text):  # A substitution, such as u = xy.
            continue
        if not re.fullmatch(r"(?:[\s()\[\],;x×$]|and|\\times)*\.?", _WHOLE_NUMBER.sub("", text)):
            raise TCSSError(f"{name}: {key} must be given in whole numbers, not as {brief(text)}")
        numbers[key] = [-int(n) if sign else int(n) for sign, n in _WHOLE_NUMBER.findall(text)]
    if "l" in numbers and not uses_y:
        numbers.setdefault("m", [1])
    with naming(name):
        found = {_form_periods(form, numbers) for form in _PERIOD_FORMS if numbers.keys() & form}
    if len(found) > 1:
        raise TCSSError(f"{name} gives the torus in two ways that differ; keep one")
    return found.pop() if found else None


def _form_periods(form: tuple[str, ...], numbers: dict[str, list[int]]) -> Periods:
    if missing := [key for key in form if key not in numbers]:
        raise TCSSError(f"the torus needs {' and '.join(form)}, but {missing[0]} is missing")
    counts = {len(numbers[key]) for key in form}
    match [n for key in form for n in numbers[key]]:
        case [width, height] if counts == {2 // len(form)} and form != ("u", "v"):
            if min(width, height) < 1:
                raise TCSSError(f"the sizes of a torus must be positive, not {width} and {height}")
            return (width, 0), (0, height)
        case [a, b, c, d] if counts == {4 // len(form)} and form != ("l", "m"):
            if a * d == b * c:
                raise TCSSError(f"the periods {a, b} and {c, d} are not independent")
            return (a, b), (c, d)
    raise TCSSError(
        f"cannot read {' and '.join(form)} as a torus; write 'l = 12, m = 6', or "
        "'periods = (12, 0), (3, 6)'"
    )
