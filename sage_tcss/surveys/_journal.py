r"""
The table that a survey writes. It grows by whole rows, in the order of the codes.

So what is in the file is always the start of the finished table, and a new run can go on
from there. A line that a kill cut short is dropped.

EXAMPLES::

    sage: from sage_tcss.surveys._journal import to_line
    sage: to_line(["=cmd()", "-x+1", -3, None])
    "'=cmd(),'-x+1,-3,\n"
"""

from __future__ import annotations

import csv
import fcntl
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from .._errors import TCSSError
from .._text import check_writable

_LONGEST_CELL = 30_000


def to_cell(value: Any) -> str:
    """Return one line of text, marked as text if a spreadsheet would run it as a formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = "".join(c if c.isprintable() else " " for c in value[:_LONGEST_CELL]).strip()
    return "'" + text if text.startswith(tuple("=+-@'＝＋－＠")) else text


def to_line(values: list[Any]) -> str:
    buffer = io.StringIO()
    cells = [to_cell(value) for value in values]
    # Where the list separator is a semicolon, an unquoted one would start a cell of its own.
    quoting: Any = csv.QUOTE_ALL if any(";" in cell for cell in cells) else csv.QUOTE_MINIMAL
    csv.writer(buffer, lineterminator="\n", quoting=quoting).writerow(cells)
    return buffer.getvalue()


class Journal:
    """An open table. ``rows`` are those that it held, below the header."""

    def __init__(self, file: IO[bytes], name: str, header: list[str]) -> None:
        self._file, self.name = file, name
        file.seek(0)
        data, first = file.read(), to_line(list(header)).encode()
        if not (data.startswith(first) or first.startswith(data)):
            raise self.foreign("its header differs")
        self._end = data.rfind(b"\n") + 1
        try:
            self.rows = list(csv.reader(data[len(first) : self._end].decode().split("\n")[:-1]))
        except (UnicodeDecodeError, csv.Error):
            raise self.foreign("it is not a table in UTF-8") from None
        if any(len(row) != len(header) for row in self.rows):
            raise self.foreign("a row has the wrong number of cells")
        if not self._end:
            self.append(first.decode())

    def foreign(self, cause: str) -> TCSSError:
        return TCSSError(
            f"{self.name} is not the start of this survey: {cause}. It is left as it is; choose "
            "another output file, or remove it"
        )

    def append(self, lines: str) -> None:
        data = lines.encode()
        self._file.truncate(self._end)
        self._file.write(data)
        self._file.flush()
        self._end += len(data)


@contextmanager
def opened(path: Any, header: list[str]) -> Iterator[Journal]:
    """Open the table at ``path`` for one run at a time; with no path, keep it in memory."""
    if path is None:
        yield Journal(io.BytesIO(), "", header)
        return
    try:
        with check_writable(path).open("a+b") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise TCSSError(f"another survey is writing {path}") from None
            yield Journal(file, str(path), header)
            os.fsync(file.fileno())
    except OSError as error:
        raise TCSSError(f"cannot write {path}: {error.strerror or error}") from None
