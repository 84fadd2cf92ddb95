#!/usr/bin/env bash
# Install from a wheel, an sdist and git, each into a new environment, and decouple outside the clone.
set -euo pipefail
clone=$(cd "$(dirname "$0")/.." && pwd)
python=$(realpath --no-symlinks "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$python" -m build --outdir dist "$clone" >build.log
for source in "$(echo dist/*.whl)[passagemath]" "$(echo dist/*.tar.gz)[passagemath]" \
    "sage_tcss[passagemath] @ git+file://localhost$clone"; do
    echo "== $source"
    "$python" -m venv --clear env
    env/bin/pip install --quiet "$source"
    env/bin/tcss decouple gross -o map.json
    env/bin/tcss verify map.json >/dev/null
    env/bin/tcss torus A02 --size 7 7 --export decoupling circuit.stim >/dev/null
done
