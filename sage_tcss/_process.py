r"""
The cores that this process may use.

EXAMPLES::

    sage: from sage_tcss._process import num_cores
    sage: num_cores() >= 1
    True
"""

import os


def num_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
