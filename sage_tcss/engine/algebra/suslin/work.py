r"""
Count the work of Suslin's algorithm, show it, and stop at a limit. A unit is about a microsecond.

The count does not depend on the machine, so neither does the outcome.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.suslin.work import limited_work, spend
    sage: with limited_work(10, "Try less"):
    ....:     spend(11)
    Traceback (most recent call last):
    ...
    LimitError: the search for gates has reached its limit of 10 units of work. Try less
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING

from .... import _limits as limits
from ...._errors import LimitError, integer
from ...._progress import progress_bar

if TYPE_CHECKING:
    from tqdm import tqdm

_SHOWN_EVERY = 200_000


class _Meter(ExitStack):
    def __init__(self, limit: int, advice: str) -> None:
        super().__init__()
        self.limit, self.advice = limit, advice
        self.spent = self.shown = 0

    @cached_property
    def bar(self) -> tqdm:
        return self.enter_context(progress_bar("searching for gates, to the limit", 100, "%"))

    def spend(self, work: int) -> None:
        self.spent += work
        if self.spent > self.limit:
            raise LimitError(
                f"the search for gates has reached its limit of {self.limit:,} units of work. "
                + self.advice,
                "work",
                self.limit,
            )
        if self.spent > self.shown + _SHOWN_EVERY:
            self.shown = self.spent
            self.bar.update(100 * self.spent // self.limit - self.bar.n)


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def limited_work(
    max_work: object = None, advice: str = "Raise it with max_work="
) -> Iterator[None]:
    """Limit the work in this block. Within another such block, the outer limit holds instead."""
    limit = limits.MAX_WORK if max_work is None else integer(max_work, "max_work", 1)
    with _Meter(limit, advice) as meter:
        token = _meter.set(_meter.get() or meter)
        try:
            yield
        finally:
            _meter.reset(token)


def spend(work: int) -> None:
    """Charge for work that is about to be done."""
    if meter := _meter.get():
        meter.spend(work)
