r"""
Tables of polynomial pairs, as spreadsheets save them.

The header is the first row with the cells ``f`` and ``g``, in either case. Its separator, a
comma, a semicolon, a tab or a bar, holds for the table. Rows above it are titles.

EXAMPLES::

    sage: from sage_tcss.files._tables import pair_rows
    sage: pair_rows("My codes\n\nID;F;G\ntoric;1+x;1+y\n", "a.csv")
    [PairRow(line=4, name='toric', f='1+x', g='1+y', problem='')]
"""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

from .._errors import TCSSError

_NAME_COLUMNS = ("id", "name", "label", "code")
_HEADER_LINES = 1000


class PairRow(NamedTuple):
    line: int
    name: str
    f: str
    g: str
    problem: str = ""


def _heading(cell: str) -> str:
    return re.sub(r"\(x,y\)$", "", re.sub(r"[\s$\"'\u200b\ufeff]", "", cell.lower()))


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    # A spreadsheet keeps a leading apostrophe to mark a cell as text.
    return [cell.strip().removeprefix("'") for cell in cells]


def pair_rows(text: str, name: str) -> list[PairRow] | None:
    """Return the rows under the header, or ``None`` if there is no header."""
    lines = text.split("\n")
    for start, line in enumerate(lines[:_HEADER_LINES], 1):
        for delimiter in ",;\t|" if len(line) < csv.field_size_limit() else "":
            header = [_heading(cell) for cell in _cells(line, delimiter)]
            if "f" in header and "g" in header:
                if header.count("f") > 1 or header.count("g") > 1:
                    raise TCSSError(f"{name}, line {start}: the header repeats the column f or g")
                return _rows(lines, start, delimiter, header)
    return None


def _rows(lines: list[str], start: int, delimiter: str, header: list[str]) -> list[PairRow]:
    named = next((column for column in _NAME_COLUMNS if column in header), "")
    rows, number = [], start
    while number < len(lines):
        line, first, number = lines[number], number + 1, number + 1
        # A quoted cell may run over a few lines, but a stray quote must not swallow the table.
        if line.count('"') % 2:
            ahead = range(number, min(number + 10, len(lines)))
            if (end := next((n for n in ahead if '"' in lines[n]), 0)) and re.match(
                rf'[^"{delimiter}]*"\s*(?:[{delimiter}]|$)', lines[end]
            ):
                line, number = " ".join(lines[first - 1 : end + 1]), end + 1
        try:
            cells = _cells(line, delimiter)
        except csv.Error as error:
            rows.append(PairRow(first, "", "", "", f"line {first}: {error}"))
            continue
        if not any(cells) or line.lstrip().startswith("#") or list(map(_heading, cells)) == header:
            continue
        values = dict(zip(header, cells, strict=False))
        problem = ""
        if any(cells[len(header) :]):
            problem = f"line {first} has {len(cells)} cells, but the header has {len(header)}"
        label = values.get(named, "") if named else ""
        rows.append(PairRow(first, label, values.get("f", ""), values.get("g", ""), problem))
    return rows
