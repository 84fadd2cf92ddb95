"""Run ``sage -t`` on the package, the manual and the README, in either kind of Sage."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main():
    files = sys.argv[1:] or ["sage_tcss", *map(str, sorted(ROOT.glob("doc/*.rst")))]
    tools = Path(sys.executable).parent
    if importlib.util.find_spec("sage.all__sagemath_repl"):
        command = [tools / "sage-runtests", "--environment=doctest_environment"]
    else:
        command = [sys.executable, "/usr/bin/sage-runtests"]
    path = os.pathsep.join([str(tools), os.environ["PATH"]])
    modules = os.pathsep.join(filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PATH": path, "PYTHONPATH": modules, "MPLBACKEND": "Agg"}
    tags = "sage,qldpc" if importlib.util.find_spec("qldpc") else "sage"
    options = ["-p", "2", "--force-lib", "--random-seed=0", f"--optional={tags}"]
    return subprocess.call([*command, *options, *files], cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main())
