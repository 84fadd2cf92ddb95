"""Every call and every command that was valid in a release is still valid."""

import json
from pathlib import Path

import interface
import pytest

RELEASES = sorted(Path(__file__).parent.glob("samples/interface_*.json"))
OPEN_ENDED = ("VAR_POSITIONAL", "VAR_KEYWORD")


def accepts_the_same_calls(old, new):
    """Old parameters keep their places, names and defaults, and new ones are optional."""
    by_name = {name: (kind, default) for name, kind, default in new}
    positional = [[name for name, kind, _ in each if "POSITIONAL" in kind] for each in (old, new)]
    if positional[1][: len(positional[0])] != positional[0]:
        return False
    for name, kind, default in old:
        new_kind, new_default = by_name.pop(name, (None, None))
        if new_kind != kind or default not in (None, new_default):
            return False
    return all(default is not None or kind in OPEN_ENDED for kind, default in by_name.values())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_names_and_arguments_are_still_there(release):
    released, today = json.loads(release.read_text())["library"], interface.library()
    assert [name for name in released if name not in today] == []
    assert [n for n, old in released.items() if not accepts_the_same_calls(old, today[n])] == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_flags_are_still_there(release):
    released, today = json.loads(release.read_text())["commands"], interface.commands()
    assert [flag for flag in released if flag not in today] == []
    for flag, (count, default, choices) in released.items():
        assert today[flag][:2] == [count, default] and set(choices) <= set(today[flag][2]), flag


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda a, b=1, c=2, *, d=3: None, True),
        (lambda a=0, b=1: None, True),
        (lambda a: None, False),
        (lambda a, b=2: None, False),
        (lambda a, c=1, b=1: None, False),
        (lambda a, *, b=1: None, False),
        (lambda a, b=1, *, c: None, False),
    ],
)
def test_a_break_is_noticed(changed, compatible):
    old = interface.parameters(lambda a, b=1: None)
    assert accepts_the_same_calls(old, interface.parameters(changed)) == compatible
