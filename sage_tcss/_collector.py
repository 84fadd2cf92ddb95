r"""
Pause Python's cycle collector, which would rescan millions of acyclic sets many times over.

EXAMPLES::

    sage: import gc
    sage: from sage_tcss._collector import collector_paused
    sage: with collector_paused():
    ....:     gc.isenabled()
    False
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
