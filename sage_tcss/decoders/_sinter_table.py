r"""
The counts of a simulation on disk, in sinter's CSV format, with one row for each point.

A row counts the first so many shots of a seeded stream. Two rows of one point therefore overlap,
and the longer one stands for both. sinter would add them up, since they have one ``strong_id``,
but it refuses to if their metadata differ. So the metadata in the file also hold the row's own
shots and unrounded seconds, which the ``strong_id`` leaves out.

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

import json
import math
from collections.abc import Iterable
from typing import NamedTuple, cast

from .._batch.table import Layout, Table
from .._errors import brief, optional_module
from .._text import PathLike
from ._identity import Metadata, digest


class Row(NamedTuple):
    decoder: str
    metadata: Metadata
    shots: int = 0
    failures: int = 0
    seconds: float = 0.0

    def strong_id(self) -> str:
        return digest([self.decoder, self.metadata])


def _number(fields: dict[str, str], name: str, kind: type[int] | type[float]) -> float:
    try:
        return kind(fields[name])
    except ValueError:
        raise ValueError(f"{name} must be a plain number, not {brief(fields[name])}") from None


def _parse_row(fields: dict[str, str]) -> Row:
    shots, failures = (int(_number(fields, name, int)) for name in ("shots", "errors"))
    seconds = _number(fields, "seconds", float)
    try:
        metadata = json.loads(fields["json_metadata"])
    except (ValueError, RecursionError):
        raise ValueError("json_metadata is not valid JSON") from None
    if not isinstance(metadata, dict):
        raise ValueError("the row was edited, or another program wrote it")
    # Rows of version 0.1.0 have neither.
    first_shots = metadata.pop("first_shots", shots)
    exact_seconds = metadata.pop("exact_seconds", seconds)
    row = Row(fields["decoder"], cast(Metadata, metadata), shots, failures, exact_seconds)
    if row.strong_id() != fields["strong_id"] or not isinstance(exact_seconds, (int, float)):
        raise ValueError("the row was edited, or another program wrote it")
    possible_times = all(0 <= value < math.inf for value in (seconds, exact_seconds))
    if not (0 <= failures <= shots < 2**63 and possible_times):
        raise ValueError("the counts are impossible")
    if first_shots != shots:
        raise ValueError("the row was edited, or is a sum that counts shots twice")
    return row


def _to_line(row: Row) -> str:
    metadata = {**row.metadata, "first_shots": row.shots, "exact_seconds": round(row.seconds, 9)}
    stats = optional_module("sinter").TaskStats(
        row.strong_id(), row.decoder, metadata, row.shots, row.failures, 0, row.seconds
    )
    return str(stats.to_csv_line())


def _place(row: Row) -> tuple[str, str]:
    return row.decoder, json.dumps(row.metadata, sort_keys=True)


_LAYOUT = Layout(
    ("shots", "errors", "seconds", "decoder", "strong_id", "json_metadata"),
    _parse_row,
    "cannot resume from {path}, line {line}: {cause}. "
    "Restore the file as the simulation wrote it, or name a new one",
)


class SinterTable:
    """The longest known row of each point. Without a path nothing is saved."""

    def __init__(self, path: PathLike | None) -> None:
        self._table = Table(path, _LAYOUT)
        self._rows: dict[str, Row] = {}
        self._merge(self._table.read())

    def find(self, decoder: str, metadata: Metadata) -> Row:
        empty = Row(decoder, metadata)
        return self._rows.get(empty.strong_id(), empty)

    def _merge(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if row.shots > self.find(row.decoder, row.metadata).shots:
                self._rows[row.strong_id()] = row

    def save(self, rows: list[Row]) -> None:
        """Write the rows, and keep those that the file has gained from other runs."""

        def merged_text(saved: list[Row]) -> str:
            self._merge(rows + saved)
            lines = map(_to_line, sorted(self._rows.values(), key=_place))
            return "\n".join([optional_module("sinter").CSV_HEADER, *lines, ""])

        self._table.rewrite(merged_text)
