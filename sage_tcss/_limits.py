r"""
The limits on size and on work, past which a task is refused. ``doc/limits.rst`` explains each.

EXAMPLES::

    sage: from sage_tcss import laurent_polynomial
    sage: laurent_polynomial("1+x^999999999999")
    Traceback (most recent call last):
    ...
    LimitError: ... an exponent exceeds the limit of 100,000...
"""

MAX_EXPONENT = 100_000
MAX_TERMS = 100_000
MAX_NESTING = 100
MAX_TEXT = 200_000
MAX_EXPANSION = 2_000_000

MAX_MATRIX_SIDE = 10_000
MAX_MATRIX_ENTRIES = 4_000_000
MAX_RANGE = 500
MAX_ANYONS = 1_000
MAX_FIELD_DEGREE = 128
MAX_LOGARITHM_BITS = 64

MAX_COORDINATE = 2**26
MAX_QUBITS = 2_100_000
MAX_SURVEY = 10_000_000
MAX_SURVEY_QUBITS = 100_000
MAX_BOUND_QUBITS = 10_000
MAX_LISTED_CELLS = 2_000
MAX_MATRIX_TERMS = 3_000_000
BYTES_PER_TERM = 700

MAX_FACTORS = 10_000_000
MAX_WORK = 100_000_000
MAX_SINGULAR_SECONDS = 300
MAX_SINGULAR_BYTES = 4 * 2**30

MAX_INPUT_BYTES = 32 * 2**20
MAX_RESULT_BYTES = 2 * 2**30
