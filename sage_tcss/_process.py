r"""
The running process: its cores, and its cycle collector.

EXAMPLES::

    sage: import gc
    sage: from sage_tcss._process import collector_paused
    sage: with collector_paused():
    ....:     gc.isenabled()
    False
"""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


def num_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the collector, which would rescan millions of acyclic sets many times over."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
