r"""
The search for the best code of each size, which the rows of a survey carry on from each other.

A row lists its *records*: the tori on which its code has a greater `k d^2` than any earlier row has
at that `n`. A worker knows only the records that stood when its task began, and may report too
many. They are sifted in the order of the rows, so the table does not depend on the workers.

EXAMPLES::

    sage: from sage_tcss import survey
    sage: rows = survey([("1+x", "1+y"), ("1+y", "x+x^2y")], search=10, workers=1)
    sage: rows[0]["records"].split("; ")[-1], rows[1]["same_as"], rows[1]["best_d"]
    ('[[10, 2, 3]] on (5, 0), (2, 1)', '1', 2)
"""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from .._errors import TCSSError, brief, integer
from ..engine.algebra.parser import parse_together
from ..engine.tori.distance.equivalence import NormalForm, normal_form
from ..engine.tori.distance.ranked_torus import RankedTorus
from ._sources import Entry
from ._survey_table import Options, SurveyRow

_TORUS = re.compile(r"\[\[(\d+), (\d+), (\d+)\]\] on \((\d+), 0\), \((\d+), (\d+)\)")


def to_text(tori: Iterable[RankedTorus]) -> str:
    return "; ".join(f"[[{n}, {k}, {d}]] on {u}, {v}" for n, k, d, u, v in tori)


def _from_text(text: object) -> list[RankedTorus]:
    tori = []
    for part in str(text).split("; ") if text else ():
        if not (match := _TORUS.fullmatch(part)):
            raise TCSSError(f"expected a torus, as a survey writes it, not {brief(part)}")
        n, k, d, width, slant, height = map(int, match.groups())
        tori.append(RankedTorus(n, k, d, (width, 0), (slant, height)))
    return tori


def best_columns(torus: RankedTorus) -> SurveyRow:
    return {"best_code": to_text([torus]), "best_d": torus.d, "kd2_over_n": round(torus.merit(), 4)}


class _First(NamedTuple):
    """The first of some equal codes. ``best`` gets its best torus, if any, once its row is in."""

    name: str
    form: NormalForm
    best: list[RankedTorus]


class Standings:
    """The records of each field. Codes :meth:`enter` in order, then their rows :meth:`arrive`."""

    def __init__(self) -> None:
        self._records: dict[int, dict[int, int]] = defaultdict(dict)
        self._firsts: dict[object, _First] = {}
        self._waiting: deque[tuple[int, NormalForm, _First] | None] = deque()

    def enter(self, entry: Entry, options: Options) -> Options:
        """Return the options for this code: no search, if an equal code came before."""
        prime, form = entry.prime or 2, None
        with suppress(TCSSError):  # The worker says why.
            f, g = parse_together([entry.f, entry.g], prime).polynomials
            form = normal_form(f, g, prime)
        if form is None or entry.prime is None:
            self._waiting.append(None)
            return options
        first = self._firsts.setdefault((prime, form.key), _First(entry.name, form, []))
        self._waiting.append((prime, form, first))
        if first.form is not form:
            return options._replace(search=None)
        return options._replace(records=tuple(self._records[prime].items()))

    def arrive(self, row: SurveyRow) -> None:
        """Take in the next row, and make its columns final."""
        if (waiting := self._waiting.popleft()) is None:
            return
        prime, form, first = waiting
        if first.form is form:
            first.best.extend(_from_text(row.get("best_code")))
            claimed = _from_text(row.get("records"))
            records = [t for t in claimed if t.k * t.d**2 > self._records[prime].get(t.n, 0)]
            self._records[prime] |= {torus.n: torus.k * torus.d**2 for torus in records}
            row["records"] = to_text(records)
            return
        row["same_as"] = first.name
        for torus in first.best:
            u, v = form.periods_from(first.form, (torus.u, torus.v))
            row.update(best_columns(torus._replace(u=u, v=v)))


def best_codes(rows: Iterable[Mapping[str, object]]) -> list[dict[str, object]]:
    r"""
    Return the code of greatest `k d^2 / n` for each `n`, from the ``rows`` of a search.

    Those are what :func:`~sage_tcss.survey` returns when it is given ``search``. Each code is a
    dictionary with the keys ``n``, ``k``, ``d``, ``u``, ``v``, ``kd2_over_n``, ``id``, ``f`` and
    ``g``. Of several equally good codes it is the first. If the rows have a prime ``p``, so has
    each code, and each prime has its own list.

    EXAMPLES::

        sage: from sage_tcss.surveys import best_codes, survey
        sage: rows = survey([("1+x", "1+y"), ("1+x+xy", "1+y+xy")], search=18, workers=1)
        sage: [best_codes(rows)[-1][key] for key in ("n", "k", "d", "f")]
        [18, 4, 4, '1+x+xy']
    """
    best: dict[tuple[int, int], dict[str, object]] = {}
    scores: dict[tuple[int, int], float] = {}
    for row in rows:
        if not isinstance(row, Mapping) or "records" not in row:
            raise TCSSError("expected the rows of a survey that was run with search=N")
        for torus in _from_text(row["records"]):
            size = integer(row.get("p", 2), "the p of a row"), torus.n
            if torus.merit() > scores.get(size, 0):
                scores[size] = torus.merit()
                best[size] = torus._asdict() | {"kd2_over_n": round(torus.merit(), 4)}
                best[size] |= {key: row.get(key) for key in ("id", "f", "g", *{"p"} & row.keys())}
    return [best[size] for size in sorted(best)]
