r"""
Worker processes, each with a Sage of its own.

Singular and PARI must run in the main thread of a process, which neither a thread pool nor a
Dask worker offers. So a task only hands its codes to such a process. If one code kills the
process, that code gets a reason, and a new process takes the rest.

EXAMPLES::

    sage: from sage_tcss.surveys._workers import Workers
    sage: workers = Workers()
    sage: workers.examine([("1+x", "1+y")], {})[0]["q"]
    2
    sage: workers.close()
"""

from __future__ import annotations

import json
import subprocess
import sys
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from .._errors import TCSSError

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from sage_tcss.surveys._examining import serve; serve()"
)


class Workers:
    """As many processes as there are threads that call :meth:`examine` at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._all: list[Any] = []
        self._idle: list[Any] = []
        self._closed = False

    def _take(self) -> Any:
        with self._lock:
            if self._closed:
                raise CancelledError
            while self._idle:
                if (process := self._idle.pop()).poll() is None:
                    return process
            # In a session of its own it misses Ctrl-C, and it ends when its input closes.
            process = subprocess.Popen(
                [sys.executable, "-c", _START, json.dumps(sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                start_new_session=True,
            )
            self._all.append(process)
        assert process.stdout
        if "ready\n" not in iter(process.stdout.readline, ""):
            raise TCSSError(f"a worker process did not start; can {sys.executable} import Sage?")
        return process

    def examine(
        self, pairs: list[tuple[str, str]], options: dict[str, Any]
    ) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = []
        while len(rows) < len(pairs):
            process = self._take()
            with suppress(BrokenPipeError):
                print(json.dumps([pairs[len(rows) :], options]), file=process.stdin, flush=True)
            while len(rows) < len(pairs) and (line := process.stdout.readline()).endswith("\n"):
                rows.append(json.loads(line))
            if len(rows) < len(pairs):
                reason = f"its process died with status {process.wait()}, perhaps out of memory"
                rows.append({"reason": reason})
            else:
                self._idle.append(process)
        return rows

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._all:
            process.kill()
            process.wait()


_SHARED = Workers()


def examine_shared(pairs: list[tuple[str, str]], options: dict[str, Any]) -> list[dict[str, Any]]:
    """The task for an executor that is not ours. Its processes last as long as their parent."""
    return _SHARED.examine(pairs, options)
