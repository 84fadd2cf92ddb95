"""The names of a Sage session. The package loads here once, and not again for each file."""

from importlib import import_module as _import

from sage.all__sagemath_singular import *  # noqa: F403

for _name in ("files", "plotting", "decoders", "surveys"):
    _import(f"sage_tcss.{_name}")
for _name in ("stim", "tqdm", "scipy.sparse.csgraph", "scipy.sparse.linalg"):
    _import(_name)
