r"""
The dimension of the qudits, as a file states it or as its reader asks for it.

EXAMPLES::

    sage: from sage_tcss.files._primes import prime_among
    sage: [prime_among([("p", value)], "a.txt", None) for value in ("3", "GF(5)", "0.01")]
    [3, 5, 2]
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from .._errors import TCSSError, brief
from ..algebra._reading import checked_prime
from ._tables import PRIME_KEYS

_FIELD = re.compile(
    r"(?:GF|[FZ]|\\mathbb\{[FZ]\})?_?[({]?([0-9]{1,18})(?:[.,]0+)?(?:E\+?0+)?[)}]?[.,;]?",
    re.IGNORECASE,
)
# A p may also be an error rate, such as 0.01, 10^-3 or 2%. This is the start of none.
_LIKE_A_PRIME = re.compile(r"[\[(]?(?:GF|(?:[2-9]|[1-9][0-9]+)(?!\d|[.,]\d| ?[-%eE^*x×/\\]))")


def agreed_prime(stated: int | None, asked: int | None, name: str) -> int:
    """Return the prime that a file states or that its reader asks for; 2 if neither does."""
    if asked is None:
        return stated or 2
    if stated not in (None, asked := checked_prime(asked)):
        raise TCSSError(f"{name} is over GF({stated}), but the prime {asked} is asked for", "field")
    return asked


def _stated_prime(key: str, value: object) -> int | None:
    """Return the prime in the value of one of ``PRIME_KEYS``, unless that is something else."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    if (match := _FIELD.fullmatch(text)) and (int(match[1]) > 1 or key == "prime"):
        return checked_prime(int(match[1]))
    if key == "prime" or _LIKE_A_PRIME.match(text):
        raise TCSSError(f"{key} must be one prime, as in '{key} = 3', not {brief(text)}", "field")
    return None


def prime_among(values: Iterable[tuple[str, object]], name: str, asked: int | None) -> int:
    """Return the prime that these named values state, or else the one that is asked for."""
    given = [(key, value) for key, value in values if key in PRIME_KEYS]
    try:
        found = sorted({prime for each in given if (prime := _stated_prime(*each))})
    except TCSSError as error:
        raise type(error)(f"{name}: {error}", error.condition, error.witness) from None
    if len(found) > 1:
        raise TCSSError(f"{name} states two primes, {found[0]} and {found[1]}; keep one", "field")
    return agreed_prime(found[0] if found else None, asked, name)
