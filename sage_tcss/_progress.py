r"""
Progress bars, which show only on a terminal and only once the work has taken a second.

EXAMPLES::

    sage: from sage_tcss._progress import chunks
    sage: list(chunks(3, "counting"))
    [slice(0, 3, None)]
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm

_CHUNK = 1 << 15


def progress_bar(label: str, total: int | None, unit: str = "step", delay: float = 1) -> tqdm:
    """Return a bar to use in a ``with`` block."""
    from tqdm import tqdm

    return tqdm(desc=label, total=total, unit=unit, delay=delay, leave=False, disable=None)


def chunks(total: int, label: str) -> Iterator[slice]:
    """Cut ``range(total)`` into slices, and show how many are done."""
    if total <= _CHUNK:
        yield slice(0, total)
        return
    with progress_bar(label, total, delay=0.3) as bar:
        for start in range(0, total, _CHUNK):
            stop = min(start + _CHUNK, total)
            yield slice(start, stop)
            bar.update(stop - start)
