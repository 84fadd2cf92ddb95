r"""
Load saved results: versioned JSON whose size is linear in the supercell.

EXAMPLES::

    sage: from sage_tcss import codes, load
    sage: psi = codes.color_666().decouple()
    sage: path = tmp_filename(ext=".json")
    sage: psi.save(path)
    sage: load(path) == psi
    True
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .. import _limits as limits
from .._errors import TCSSError, brief
from .._text import PathLike
from .._wrapper import wrap
from ..circuits._circuit import Circuit
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.circuits.layered_circuit import Claim
from ..engine.decoupling.isomorphism import Isomorphism
from ._json import read_json
from ._records import (
    FORMAT,
    VERSION,
    Record,
    fields,
    integers,
    items,
    read_action,
    read_code_record,
    read_shears,
    read_word,
)

_HEADER = ("format", "version", "kind")


def _read_isomorphism(record: Record) -> ChainIsomorphism:
    *_, domain, codomain, maps = fields(record, *_HEADER, "domain", "codomain", "maps")
    start, end = read_code_record(domain), read_code_record(codomain)
    words = tuple(map(read_word, items(maps, "maps", 3), start.ranks))
    return wrap(ChainIsomorphism, Isomorphism(start, end, words))


def _read_circuit(record: Record) -> Circuit:
    names = ("domain", "codomain", "map", "inputs", "outputs", "gates", "layers")
    later = ("anyons",) if record["version"] != 1 else ()
    values = fields(record, *_HEADER, *names, *later)
    domain, codomain, exact, inputs, outputs, gates, layers = values[3:10]
    size = len(items(inputs, "inputs"))
    ends = [None if code is None else read_code_record(code) for code in (domain, codomain)]
    claim = Claim(ends[0], ends[1], None if exact is None else read_word(exact, size))
    if record.get("anyons") is not None:
        claim = claim._replace(anyons=read_action(record["anyons"], *ends))
    shears = read_shears(gates, size)
    starts = np.r_[0, np.cumsum(integers(layers, "layers", below=len(shears) + 1))]
    wires = integers(inputs, "inputs", size, size), integers(outputs, "outputs", size, size)
    return Circuit(claim, shears, starts, *wires)


_READERS: dict[str, Callable[[Record], ChainIsomorphism | Circuit]] = {
    "chain_isomorphism": _read_isomorphism,
    "circuit": _read_circuit,
}


def _read(path: PathLike) -> ChainIsomorphism | Circuit:
    record = read_json(path, limits.MAX_RESULT_BYTES)
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise TCSSError(f"{path} is not a result that sage_tcss saved")
    version, kind = record.get("version"), record.get("kind")
    if type(version) is not int or version < 1:
        raise TCSSError(f"{path} has no valid format version: {brief(version)}")
    if version > VERSION:
        raise TCSSError(
            f"{path} has format version {brief(version)}, which is newer than the version "
            f"{VERSION} that this release reads; upgrade sage_tcss"
        )
    if not isinstance(kind, str) or kind not in _READERS:
        raise TCSSError(f"{path} holds an unknown kind of result: {brief(kind)}")
    try:
        return _READERS[kind](record)
    except TCSSError as error:
        raise type(error)(f"{path} is damaged: {error}", error.condition, error.witness) from None


def load(path: PathLike, *, verify: bool = True) -> ChainIsomorphism | Circuit:
    r"""
    Return the :class:`ChainIsomorphism` or the :class:`Circuit` saved in the file ``path``.

    The result is verified, so a damaged or edited file is refused unless it is still correct.
    ``verify=False`` checks its form only. No code in the file is ever run.

    EXAMPLES::

        sage: from sage_tcss import codes, load
        sage: path = tmp_filename(ext=".json")
        sage: codes.color_666().decouple().save(path)
        sage: load(path)
        Decoupling of a BB code into 2 toric codes and 1 + 1 product states (6 qubits per supercell)
    """
    result = _read(path)
    try:
        if verify:
            result.verify()
    except TCSSError as error:
        message = f"{path} does not verify: {error}"
        raise type(error)(message, error.condition, error.witness) from None
    return result
