r"""
The counts of a simulation on disk, in sinter's CSV format, with one row for each point.

A row counts the first so many shots of a seeded stream. Two rows of one point therefore overlap,
and the longer one stands for both.

EXAMPLES::

    sage: import sinter, tempfile
    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders import simulate
    sage: with tempfile.TemporaryDirectory() as folder:
    ....:     torus = codes.toric().on_torus((4, 0), (0, 4))
    ....:     _ = simulate(torus, 0.1, max_shots=50, workers=1, path=folder + "/counts.csv")
    ....:     [row.shots for row in sinter.read_stats_from_csv_files(folder + "/counts.csv")]
    [50]
"""

from __future__ import annotations

import csv
import fcntl
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import TCSSError, brief, optional_module
from .._limits import MAX_INPUT_BYTES
from .._text import check_writable, read_text, write_text
from ._sampling import digest

_COLUMNS = ("shots", "errors", "seconds", "decoder", "strong_id", "json_metadata")


class Row(NamedTuple):
    decoder: str
    metadata: dict[str, Any]
    shots: int = 0
    failures: int = 0
    seconds: float = 0.0

    def key(self) -> str:
        return digest([self.decoder, self.metadata])


def _row(fields: dict[str, str]) -> Row:
    numbers = []
    for name, kind in (("shots", int), ("errors", int), ("seconds", float)):
        try:
            numbers.append(kind(fields[name]))
        except ValueError:
            raise ValueError(f"{name} must be a plain number, not {brief(fields[name])}") from None
    try:
        metadata = json.loads(fields["json_metadata"])
    except (ValueError, RecursionError):
        raise ValueError("json_metadata is not valid JSON") from None
    row = Row(fields["decoder"], metadata, int(numbers[0]), int(numbers[1]), numbers[2])
    if row.key() != fields["strong_id"]:
        raise ValueError("the row was edited, or another program wrote it")
    if not (0 <= row.failures <= row.shots < 2**63 and 0 <= row.seconds < math.inf):
        raise ValueError("the counts are impossible")
    return row


def _parse(text: str, path: Path) -> Iterator[Row]:
    reader, header = csv.reader(text.split("\n")), None
    try:
        for cells in ([cell.strip() for cell in line] for line in reader):
            if not any(cells) or cells == header:
                continue
            if header is None:
                header = cells
                if missing := [name for name in _COLUMNS if name not in header]:
                    raise ValueError(f"the comma-separated header has no column {missing[0]}")
                continue
            fields = dict(zip(header, cells, strict=False))
            if not fields.keys() >= {*_COLUMNS} or any(cells[len(header) :]):
                raise ValueError(f"it has {len(cells)} fields where the header has {len(header)}")
            yield _row(fields)
    except (ValueError, csv.Error) as error:
        raise TCSSError(
            f"cannot resume from {path}, line {reader.line_num}: {error}. "
            "Restore the file as the simulation wrote it, or name a new one"
        ) from None


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other simulations out, where the file system can. The file itself gets replaced."""
    handle = None
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        if handle is not None:
            os.close(handle)


class Ledger:
    """The longest known row of each point. Without a path it lives only in memory."""

    def __init__(self, path: Any) -> None:
        self._path = None if path is None else check_writable(path)
        self._rows: dict[str, Row] = {}
        self._load()

    def find(self, decoder: str, metadata: dict[str, Any]) -> Row:
        empty = Row(decoder, metadata)
        return self._rows.get(empty.key(), empty)

    def _merge(self, row: Row) -> None:
        if row.shots > self.find(row.decoder, row.metadata).shots:
            self._rows[row.key()] = row

    def _load(self) -> None:
        if self._path and self._path.exists():
            for row in _parse(read_text(self._path, MAX_INPUT_BYTES), self._path):
                self._merge(row)

    def save(self, rows: list[Row]) -> None:
        """Write the rows, and keep those that the file has gained from other runs."""
        if not self._path:
            return
        sinter = optional_module("sinter")
        with _locked(self._path.parent):
            for row in rows:
                self._merge(row)
            self._load()
            lines = [
                sinter.TaskStats(
                    key, row.decoder, row.metadata, row.shots, row.failures, 0, row.seconds
                ).to_csv_line()
                for key, row in sorted(self._rows.items(), key=lambda item: _place(item[1]))
            ]
            write_text(self._path, "\n".join([sinter.CSV_HEADER, *lines, ""]))


def _place(row: Row) -> tuple[str, str]:
    return row.decoder, json.dumps(row.metadata, sort_keys=True)
