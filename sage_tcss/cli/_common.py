r"""
What the commands share: finding the code that the arguments name, and the form of a summary.

EXAMPLES::

    sage: from sage_tcss.cli._common import Report
    sage: print(Report("Title").add("toric codes", t=2))
    Title
      toric codes  2
"""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

from .._errors import TCSSError
from ..codes import TopologicalCSSCode, bivariate_bicycle, by_name
from ..engine.kernel import Basis
from ..files import read_code


class Report:
    """One summary, as labelled lines for people and as ``data`` for ``--json``."""

    def __init__(self, title: object) -> None:
        self.data: dict[str, Any] = {"description": str(title)}
        self._lines: list[tuple[str, str]] = []

    def add(self, label: str, text: object = None, **values: object) -> Report:
        """Add a line that shows ``text``, or else the values."""
        self.data.update(values)
        shown = (f"{v:,}" if isinstance(v, int) else str(v) for v in values.values())
        self._lines.append((label, ", ".join(shown) if text is None else str(text)))
        return self

    def __str__(self) -> str:
        width = max((len(label) for label, _ in self._lines), default=0)
        lines = (f"  {label:{width}}  {text}" for label, text in self._lines)
        return "\n".join([self.data["description"], *lines])


def chosen_code(arguments: Namespace) -> TopologicalCSSCode:
    name = arguments.code
    if (name is None) == (arguments.bb is None):
        raise TCSSError("give exactly one code: a name such as gross, a code file, or --bb F G")
    if arguments.bb:
        return bivariate_bicycle(*arguments.bb)
    try:
        return by_name(name)
    except TCSSError as error:
        if os.path.exists(name) or os.sep in name or "." in name:
            return read_code(name)
        raise TCSSError(
            f"{error}. There is no such file either; give polynomials with --bb"
        ) from None


def chosen_periods(arguments: Namespace) -> Basis:
    if arguments.size:
        return (arguments.size[0], 0), (0, arguments.size[1])
    if not arguments.periods:
        raise TCSSError("choose a torus, such as --size 12 6 or --periods 12,0 3,6")
    return arguments.periods
