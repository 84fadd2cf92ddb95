r"""
Choose the cell for each standard qubit from which its two operators reach least far.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import UNIT_BASIS, FactoredMap, Shears
    sage: from sage_tcss.engine.kernel import best_centres, footprints
    sage: cells = footprints(FactoredMap(2, [Shears.of([(0, 1, 6)])]), [1], UNIT_BASIS)
    sage: best_centres(cells, cells, UNIT_BASIS)
    (array([3]), (3, 3))
"""

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from ..base.arrays cimport read_ints, to_ints
from ..base.terms cimport Frame, frame_of, monomial_of, x_in, y_in

import numpy as np

cdef enum:
    NEARBY = 2  # Cells this far from a likely centre are tried.
    OPTIONS = 3 * (2 * NEARBY + 1) * (2 * NEARBY + 1)


cdef struct Option:
    int64_t z_radius, x_radius, centre


cdef inline int64_t _radius(const int64_t* diamond, int64_t a, int64_t b) noexcept nogil:
    return max(diamond[0] - a - b, diamond[1] + a + b, diamond[2] - a + b, diamond[3] + a - b)


cdef inline int64_t _middle(const int64_t* first, const int64_t* second) noexcept nogil:
    """Return the middle of the box around two boxes, rounded toward the origin."""
    return monomial_of(
        (max(first[0], second[0]) - max(first[1], second[1])) // 2,
        (max(first[2], second[2]) - max(first[3], second[3])) // 2,
    )


cdef void _list_options(const int64_t* extents, const Frame* frame, Option* out) noexcept nogil:
    """``extents`` holds the box and the diamond of the Z operator, and then those of the X."""
    cdef int64_t likely[3]
    cdef int64_t k, da, db, a, b
    likely[0], likely[1], likely[2] = 0, _middle(extents, extents), _middle(extents, extents + 8)
    for k in range(3):
        for da in range(-NEARBY, NEARBY + 1):
            for db in range(-NEARBY, NEARBY + 1):
                out.centre = likely[k] + monomial_of(da, db)
                a, b = x_in(frame, out.centre), y_in(frame, out.centre)
                out.z_radius, out.x_radius = _radius(extents + 4, a, b), _radius(extents + 12, a, b)
                out += 1


cdef inline bint _is_better(const Option* first, const Option* second) noexcept nogil:
    if first.x_radius != second.x_radius:
        return first.x_radius < second.x_radius
    if first.z_radius != second.z_radius:
        return first.z_radius < second.z_radius
    return first.centre < second.centre


def best_centres(z_operators, x_operators, basis):
    """
    Return a centre for each pair of footprints, and the greatest radius of each type that results.

    The greatest radius of the Z operators is made least, and within that each X operator's.
    """
    cdef Frame frame = frame_of(basis)
    cdef vector[int64_t] extents, kinds, centres
    cdef vector[Option] options, chosen
    cdef int64_t n, k, least, z_degree = 0, x_degree = 0, count = len(z_operators.sizes)
    cdef const Option* best
    parts = z_operators.boxes, z_operators.diamonds, x_operators.boxes, x_operators.diamonds
    table = np.concatenate(parts, axis=1)
    read_ints(table, &extents, 16 * count)
    numbers = {}  # Most qubits share their footprints with many others.
    for n in range(count):
        key = (<const char*>&extents[16 * n])[:16 * sizeof(int64_t)]
        kinds.push_back(numbers.setdefault(key, len(numbers)))
        if kinds[n] * OPTIONS == <int64_t>options.size():
            options.resize(options.size() + OPTIONS)
            _list_options(&extents[16 * n], &frame, &options[kinds[n] * OPTIONS])
    with nogil:
        for n in range(<int64_t>options.size() // OPTIONS):
            least = INT64_MAX
            for k in range(n * OPTIONS, (n + 1) * OPTIONS):
                least = min(least, options[k].z_radius)
            z_degree = max(z_degree, least)
        for n in range(<int64_t>options.size() // OPTIONS):
            best = NULL
            for k in range(n * OPTIONS, (n + 1) * OPTIONS):
                if options[k].z_radius <= z_degree and (not best or _is_better(&options[k], best)):
                    best = &options[k]
            chosen.push_back(best[0])
            x_degree = max(x_degree, best.x_radius)
        for n in kinds:
            centres.push_back(chosen[n].centre)
    return to_ints(&centres), (z_degree, x_degree)
