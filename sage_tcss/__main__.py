r"""
Run the command as ``python -m sage_tcss``, or as ``sage -python -m sage_tcss``.

EXAMPLES::

    sage: import sage_tcss.__main__
"""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
