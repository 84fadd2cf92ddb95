r"""
Forked worker processes, which inherit a function and end with their parent, however it ends.

EXAMPLES::

    sage: from sage_tcss.decoders._workers import Workers
    sage: with Workers(pow, 2) as workers:
    ....:     workers.submit((2, 10))
    ....:     workers.collect()
    ((2, 10), 1024)
"""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from .._errors import TCSSError

Job = tuple[int, ...]


def _serve(function: Callable[..., Any], pipe: Any, parent_ends: list[Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A pipe reports the parent's death only if nobody else holds its far end.
    for end in parent_ends:
        end.close()
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            try:
                outcome = function(*job)
            except Exception as error:
                outcome = error
            pipe.send(outcome)


class Workers:
    """Runs up to ``count`` jobs at once. A single worker is this process itself."""

    def __init__(self, function: Callable[..., Any], count: int) -> None:
        self._function, self._count = function, count
        self._processes: dict[Any, Any] = {}
        self._busy: dict[Any, Job] = {}

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *error: object) -> None:
        for pipe, process in self._processes.items():
            process.kill()
            process.join()
            pipe.close()

    def has_room(self) -> bool:
        return len(self._busy) < self._count

    def _start(self) -> Any:
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        process = context.Process(
            target=_serve, args=(self._function, theirs, [ours, *self._processes]), daemon=True
        )
        process.start()
        self._processes[ours] = process
        theirs.close()
        return ours

    def submit(self, job: Job) -> None:
        pipe = None
        if self._count > 1:
            try:
                idle = [pipe for pipe in self._processes if pipe not in self._busy]
                pipe = idle[0] if idle else self._start()
                pipe.send(job)
            except OSError as error:
                raise TCSSError(f"cannot run a worker: {error.strerror}; use fewer") from None
        self._busy[pipe] = job

    def collect(self) -> tuple[Job, Any]:
        """Wait for a job, and return it with its value."""
        if self._count == 1:
            job = self._busy.pop(None)
            return job, self._function(*job)
        pipe: Any = wait(list(self._busy))[0]
        try:
            outcome = pipe.recv()
        except (EOFError, OSError):
            raise TCSSError(
                "a worker process died, perhaps for lack of memory; use fewer workers"
            ) from None
        if isinstance(outcome, Exception):
            raise outcome
        return self._busy.pop(pipe), outcome
