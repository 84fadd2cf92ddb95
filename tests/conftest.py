import functools
import json
import os

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def decoupled():
    """Decouple a catalogue code, once for all tests."""
    from sage_tcss import codes

    return functools.cache(lambda name: codes.by_name(name).decouple())


@pytest.fixture
def tcss(capsys):
    """Run the command, and return its status, its output (parsed, with --json) and its errors."""
    from sage_tcss.cli import main

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and not status else out, err

    return run
