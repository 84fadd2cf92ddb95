import json
import random

import pytest

from sage_tcss.engine.kernel import format_integers, lift_integer_lists


@pytest.mark.parametrize("values", [[], [0], [-1, 9, 10, -10, 2**63 - 1, -(2**63)]])
def test_integers_are_written_as_json_writes_them(values):
    assert format_integers(values).decode() == json.dumps(values, separators=(",", ":"))


def read(text, lift):
    outline, arrays = lift_integer_lists(text.encode(), 1) if lift else (text, [])
    waiting = (array.tolist() for array in arrays)
    try:
        return json.loads(outline, parse_constant=lambda name: next(waiting, name))
    except json.JSONDecodeError:
        return "refused"


def test_lifting_lists_changes_nothing_that_json_reads_or_refuses():
    rng, lifted = random.Random(0), 0
    pieces = [
        "[",
        "]",
        ",",
        "-",
        "0",
        "7",
        "9" * 19,
        " ",
        '"',
        "\\",
        ".5",
        "NaN",
        "[1,-2]",
        '"[3]"',
    ]
    for _ in range(20_000):
        text = "[" + "".join(rng.choices(pieces, k=rng.randint(0, 5))) + "]"
        assert read(text, lift=True) == read(text, lift=False), text
        lifted += bool(lift_integer_lists(text.encode(), 1)[1]) and read(text, True) != "refused"
    assert lifted > 500
