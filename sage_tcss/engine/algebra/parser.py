r"""
Read a Laurent polynomial over `\GF{2}` as people type it, in ASCII, Unicode or LaTeX.

The grammar is ::

    sum     = [sign] product {sign product}
    product = power {["*" | "/"] power}
    power   = atom {bar} ["^" exponent]
    atom    = integer | "x" | "y" | "(" sum ")" | "\bar" atom

EXAMPLES::

    sage: from sage_tcss import laurent_polynomial
    sage: {laurent_polynomial(s) for s in ["x^-1y", "y/x", "x**-1*y", r"$\bar{x}y$"]}
    {x^-1*y}
    sage: laurent_polynomial("1 + x2")
    Traceback (most recent call last):
    ...
    TCSSError: cannot read '1 + x2' at position 6: a number follows a factor; write x^2 for a power
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ... import _limits as limits
from ..._errors import LimitError, TCSSError
from ..kernel import ONE, ZERO, Poly, X, Y, antipode, multiply, shift, unpack

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_BARS = "\u0304\u0305"
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    r"""(?P<blank>[\s\u200b\u2060\ufeff~]+|\\[,;:!\s]|\\(?:left|right|quad|[bB]igg?[lr]?)(?![a-zA-Z]))
    |(?P<number>[0-9]+)
    |(?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<power>\^|\*\*)
    |(?P<times>[*·⋅∙∗\u00d7]|\\cdot|\\times)
    |(?P<plus>[+⊕]|\\oplus)
    |(?P<minus>[-\u2212\u2010\u2011\u2013])
    |(?P<overline>\\bar|\\overline)
    |(?P<other>\\[a-zA-Z]+|.)""",
    re.VERBOSE | re.DOTALL,
)
_MATH_MODE = re.compile(r"\s*(\$\$|\$|\\\()(.*?)(\$\$|\$|\\\))\s*", re.DOTALL)
_STARTS_ATOM = {"number", "x", "y", "overline", *_CLOSERS}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(text: str) -> Poly:
    """Return the polynomial that ``text`` spells."""
    if len(text) > limits.MAX_TEXT:
        raise LimitError(
            f"a polynomial of {len(text):,} characters exceeds the limit of {limits.MAX_TEXT:,}"
        )
    return _Parser(text).polynomial()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = self._scan()
        self.next = next(self.tokens)
        self.depth = 0
        self.work = 0

    def _error(self, position: int, cause: str, kind: type[TCSSError] = TCSSError) -> TCSSError:
        start = max(0, position - 30)
        excerpt = "..." * (start > 0) + self.text[start : position + 30]
        excerpt += "..." * (len(self.text) > position + 30)
        excerpt = "".join(c if c.isprintable() else " " for c in excerpt)
        return kind(f"cannot read '{excerpt}' at position {position + 1}: {cause}")

    def _scan(self) -> Iterator[_Token]:
        wrapped = _MATH_MODE.fullmatch(self.text)
        start, stop = wrapped.span(2) if wrapped else (0, len(self.text))
        for match in _TOKEN.finditer(self.text, start, stop):
            kind, text, position = match.lastgroup or "", match.group(), match.start()
            if kind == "other":
                yield from self._symbol(text, position)
            elif kind != "blank":
                yield _Token(kind, text, position)
        while True:
            yield _Token("end", "", stop)

    def _symbol(self, text: str, position: int) -> Iterator[_Token]:
        # This splits a barred letter, and turns an italic or full-width one into ASCII.
        plain = unicodedata.normalize("NFKD", text).lower()
        base = plain.rstrip(_BARS)
        if base not in ("", "x", "y", "/", *_CLOSERS, *_CLOSERS.values()):
            if text.isalpha():
                cause = f"the variable '{text}' is not allowed; codes here are in x and y only"
            elif text in ".,":
                cause = f"unexpected '{text}'; coefficients and exponents are integers"
            else:
                cause = f"unexpected {text!r}" if len(text) == 1 else f"unknown command {text[:20]}"
            raise self._error(position, cause)
        if base:
            yield _Token(base, text, position)
        if base != plain:
            yield _Token("bar", text, position)

    def _take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self.tokens)
        return token

    def _expected(self, what: str) -> TCSSError:
        found = "the text ends" if self.next.kind == "end" else f"found '{self.next.text[:20]}'"
        return self._error(self.next.position, f"expected {what}, but {found}")

    def polynomial(self) -> Poly:
        value = self._sum()
        if self.next.kind != "end":
            raise self._expected("an operator or the end")
        return value

    def _sum(self) -> Poly:
        self._take("plus", "minus")
        total = set(self._product())
        while sign := self._take("plus", "minus"):
            self._take("minus")
            total ^= self._product()
            self._count(len(total), sign.position)
        return frozenset(total)

    def _product(self) -> Poly:
        value, divided = self._power(), False
        while True:
            token = self.next
            if self._take("times", "/"):
                divided = token.kind == "/"
            elif token.kind not in _STARTS_ATOM:
                return value
            elif token.kind == "number":
                cause = f"a number follows a factor; write x^{token.text[:9]} for a power"
                raise self._error(token.position, cause)
            elif divided:
                cause = "it is unclear where the denominator ends; write 1/(xy) or (1/x)y"
                raise self._error(token.position, cause)
            factor = self._power()
            if token.kind == "/":
                factor = self._raise(factor, -1, token.position)
            value = self._times(value, factor, token.position)

    def _power(self) -> Poly:
        value = self._atom()
        while self._take("bar"):
            value = antipode(value)
        if token := self._take("superscript", "power"):
            if token.kind == "power":
                exponent = self._exponent()
            else:
                exponent = self._integer(token.text.translate(_SUPERSCRIPTS), token.position)
            value = self._raise(value, exponent, token.position)
            if self.next.kind in ("power", "superscript"):
                raise self._error(self.next.position, "a double power is unclear; use brackets")
        return value

    def _exponent(self) -> int:
        opener = self._take(*_CLOSERS)
        sign = self._take("plus", "minus")
        digits = self._take("number")
        if digits is None:
            raise self._expected("an integer exponent")
        if opener:
            self._close(opener)
        value = self._integer(digits.text, digits.position)
        return -value if sign and sign.kind == "minus" else value

    def _integer(self, digits: str, position: int) -> int:
        value = int(digits) if len(digits) < 20 else limits.MAX_EXPONENT + 1
        self._bound(abs(value), position)
        return value

    def _close(self, opener: _Token) -> None:
        if not self._take(_CLOSERS[opener.kind]):
            raise self._expected(
                f"'{_CLOSERS[opener.kind]}' to close position {opener.position + 1}"
            )

    def _atom(self) -> Poly:
        token = self._take(*_STARTS_ATOM)
        if token is None:
            raise self._expected("x, y, a number or a bracket")
        if token.kind == "number":
            return ONE if int(token.text[-1]) % 2 else ZERO
        if token.kind in ("x", "y"):
            return frozenset({X if token.kind == "x" else Y})
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            cause = f"nesting exceeds the limit of {limits.MAX_NESTING}"
            raise self._error(token.position, cause, LimitError)
        if token.kind == "overline":
            value = antipode(self._atom())
        else:
            value = self._sum()
            self._close(token)
        self.depth -= 1
        self._spend(len(value), token.position)
        return value

    def _raise(self, base: Poly, exponent: int, position: int) -> Poly:
        if exponent < 0:
            if len(base) != 1:
                raise self._error(position, "only a monomial has an inverse")
            base, exponent = antipode(base), -exponent
        self._bound(_largest_exponent(base) * exponent, position)
        if len(base) == 1:
            return frozenset({min(base) * exponent})
        value = ONE
        for bit in range(exponent.bit_length()):
            if exponent >> bit & 1:  # Squaring doubles each exponent, in characteristic 2.
                value = self._times(value, frozenset(term << bit for term in base), position)
        return value

    def _times(self, f: Poly, g: Poly, position: int) -> Poly:
        self._spend(len(f) * len(g), position)
        value = shift(f, min(g)) if len(g) == 1 else multiply(f, g)
        self._count(len(value), position)
        self._bound(_largest_exponent(value), position)
        return value

    def _spend(self, work: int, position: int) -> None:
        self.work += work
        if self.work > limits.MAX_EXPANSION:
            cause = f"expanding it exceeds the limit of {limits.MAX_EXPANSION:,} products of terms"
            raise self._error(position, cause, LimitError)

    def _count(self, terms: int, position: int) -> None:
        if terms > limits.MAX_TERMS:
            cause = f"it expands past the limit of {limits.MAX_TERMS:,} terms"
            raise self._error(position, cause, LimitError)

    def _bound(self, exponent: int, position: int) -> None:
        if exponent > limits.MAX_EXPONENT:
            cause = f"an exponent exceeds the limit of {limits.MAX_EXPONENT:,}"
            raise self._error(position, cause, LimitError)


def _largest_exponent(f: Poly) -> int:
    return max((abs(n) for term in f for n in unpack(term)), default=0)
