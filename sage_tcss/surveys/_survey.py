r"""
Run a survey: hand out codes through ``concurrent.futures``, and write the rows in order.

EXAMPLES::

    sage: from sage_tcss import survey
    sage: row, = survey([("colour", "1+x+xy", "1+y+xy")], decouple=True, workers=1)
    sage: row["t"], row["q"], row["inverse_degree"]
    (2, 6, 3)
"""

from __future__ import annotations

import csv
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import Any

from .. import _limits as limits
from .._errors import TCSSError, integer, optional_module
from .._process import num_cores
from .._progress import progress_bar
from ._journal import opened, to_cell, to_line
from ._sources import Entry, entries
from ._workers import Workers, examine_shared

_BASIC = ["topological", "t", "period", "u_x", "u_y", "v_x", "v_y", "q"]
_DECOUPLING = ["degree", "inverse_degree", "gates", "depth", "range"]
_BATCH = 32
_CONNECT_SECONDS = 10

Task = Callable[..., list[dict[str, Any]]]
Submit = Callable[..., "Future[list[dict[str, Any]]]"]


def survey(
    source: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    decouple: bool = False,
    tori: int | None = None,
    max_qubits: int = limits.MAX_SURVEY_QUBITS,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
) -> list[dict[str, Any]]:
    """
    Examine many BB codes, and return one row for each. A bad code is a row with its ``reason``.

    INPUT:

    - ``source`` -- a CSV file with columns ``f`` and ``g``, a :class:`Family`, or a list of
      ``(f, g)`` or ``(name, f, g)``
    - ``output`` -- a CSV file to write; if it holds the start of this survey, the run resumes
    - ``decouple`` -- whether to decouple, compile and verify each code of at most ``max_qubits``
    - ``tori`` -- if given, also name the best tori of at most this many qubits
    - ``workers`` -- the number of local processes; by default one for each core
    - ``scheduler`` -- the address of a Dask scheduler, to use its cluster instead
    - ``executor`` -- or any other ``concurrent.futures.Executor``
    """
    options = {"decouple": bool(decouple), "max_qubits": integer(max_qubits, "max_qubits", 1)}
    keys = ["id", "f", "g", *_BASIC, *_DECOUPLING * bool(decouple)]
    header = [*keys, "reason"]
    if tori is not None:
        options["tori"] = integer(tori, "tori", 1, 2 * limits.MAX_LISTED_CELLS + 1)
        keys, header = [*keys, "best_tori"], [*keys, f"best_tori_up_to_{options['tori']}", "reason"]
    keys.append("reason")
    if scheduler is not None and executor is not None:
        raise TCSSError("give a scheduler or an executor, not both")
    count = integer(num_cores() if workers is None else workers, "workers", 1, 1025)
    codes, total = entries(source)
    with opened(output, header) as journal:
        for n, row in enumerate(journal.rows, 1):
            if (entry := next(codes, None)) is None or row[:3] != list(map(to_cell, entry[:3])):
                raise journal.foreign(f"its row {n} is another code")
        rows = journal.rows
        if len(rows) < total:
            size = 1 if decouple or tori else _BATCH
            with (
                _pool(count, scheduler, executor) as (pool, task, width),
                progress_bar("surveying", total, "code") as bar,
            ):
                bar.update(len(rows))
                for batch in _results(
                    codes, size, lambda pairs: pool.submit(task, pairs, options), 8 * width
                ):
                    lines = [to_line([row.get(key) for key in keys]) for row in batch]
                    journal.append("".join(lines))
                    rows += csv.reader(lines)
                    bar.update(len(batch))
    return [{key: _value(key, cell) for key, cell in zip(keys, row, strict=True)} for row in rows]


def _value(key: str, cell: str) -> Any:
    if key in _BASIC[1:] or key in _DECOUPLING:
        return int(cell) if cell.removeprefix("-").isdecimal() else None
    return cell.removeprefix("'")


@contextmanager
def _pool(
    count: int, scheduler: str | None, executor: Executor | None
) -> Iterator[tuple[Executor, Task, int]]:
    """Yield an executor, the task to give it, and the number of tasks that can run at once."""
    if executor is not None:
        yield executor, examine_shared, count
    elif scheduler is not None:
        distributed = optional_module("distributed")
        try:
            client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise TCSSError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
        with client:
            threads = max(count, sum(client.nthreads().values()))
            yield client.get_executor(pure=False), examine_shared, threads
    else:
        processes, threads_here = Workers(), ThreadPoolExecutor(count)
        try:
            yield threads_here, processes.examine, count
        finally:
            processes.close()
            threads_here.shutdown(cancel_futures=True)


def _results(
    codes: Iterator[Entry], size: int, submit: Submit, ahead: int
) -> Iterator[list[dict[str, Any]]]:
    """Yield the rows of each batch in order, with a bounded number of batches under way."""
    pending: deque[tuple[list[Entry], Future[list[dict[str, Any]]]]] = deque()
    while True:
        while len(pending) < ahead and (batch := list(islice(codes, size))):
            pending.append((batch, submit([(e.f, e.g) for e in batch if not e.problem])))
        if not pending:
            return
        batch, future = pending.popleft()
        try:
            figures = iter(future.result())
        except TCSSError:
            raise
        except Exception as error:
            raise TCSSError(
                f"the workers failed ({error!r}); run the survey again to resume"
            ) from error
        yield [
            {"id": e.name, "f": e.f, "g": e.g}
            | ({"reason": e.problem} if e.problem else next(figures))
            for e in batch
        ]
