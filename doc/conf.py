"""Sphinx settings. Examples are in Sage's style, and ``sage -t`` runs them."""

import sage_tcss

project = "sage_tcss"
author = "The sage_tcss developers"
copyright = "2026, the sage_tcss developers"
release = sage_tcss.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
default_role = "math"
highlight_language = "none"
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_default_options = {"members": True}
html_theme_options = {"page_width": "1100px", "description": "Decoupling topological CSS codes"}
mathjax3_config = {"tex": {"macros": {"GF": [r"\mathbb{F}_{#1}", 1], "ZZ": r"\mathbb{Z}"}}}
