r"""
Lower the degree of a matrix in one variable, by column operations in that variable.

The coefficients of the other variable are stacked, which gives a matrix over a Euclidean ring.
While its leading or its trailing coefficients are dependent, one column can be shortened. What
is left has the least total degree, as in a weak Popov form.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import SparseMatrix, X, Y, shorten_columns
    sage: A = SparseMatrix((2, 2), [0, 1, 1, 1, 0, 1, 1], [0, 0, 0, 0, 1, 1, 1],
    ....:                  [40, X, 40, 41, 0, 0, Y]); A.dense()
    [[y^40, 1], [x + y^40 + y^41, 1 + y]]
    sage: shorten_columns(A, axis=1).after(A).dense()
    [[0, 1], [x, 1 + y]]
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..arithmetic.columns cimport Box, add_multiple, box_of, scale, settle
from ..arithmetic.sparse_matrix cimport SparseMatrix
from ..base.terms cimport (
    Line, PairTable, Step, Term, column_of, monomial_of, product_of, step_of, term_of, tick,
    weight_of, width_of, x_power, y_power,
)
from ..maps.factors cimport shears_of
from .echelon cimport Echelon, Lanes, add_at, nonzero_lanes

from ..maps.factored_map import FactoredMap


def shorten_columns(SparseMatrix matrix not None, int axis):
    """
    Return an elementary `E` in x (``axis`` 0) or y (1) such that ``matrix @ E`` has least degree.
    """
    cdef _Stack stack = _Stack(matrix, axis)
    with nogil:
        while stack.shorten_one():
            pass
    return FactoredMap(matrix.shape[1], [shears_of(&stack.steps, matrix.prime)]).transpose()


@cython.final
cdef class _Stack:
    """
    The stacked matrix. A term's place is its stacked row, and its monomial is the power.

    Column ``j`` was divided by ``offsets[j]``, so that its powers run from 0 to ``degrees[j]``.
    """

    cdef vector[Line] columns
    cdef vector[Lanes] leading, trailing
    cdef vector[int64_t] offsets, degrees
    cdef vector[pair[int64_t, int64_t]] by_degree
    cdef vector[Step] steps
    cdef vector[Term] scratch, relation
    cdef Lanes values, history
    cdef Echelon tops, bottoms
    cdef int64_t variable
    cdef int32_t prime

    def __init__(self, SparseMatrix matrix, int axis):
        cdef int64_t j, n, a, b, width = width_of(&matrix.data)
        cdef PairTable stacked_rows
        cdef int64_t* number
        cdef Term term
        cdef Box box
        self.prime, self.variable = matrix.prime, monomial_of(not axis, axis != 0)
        self.tops, self.bottoms = Echelon(self.prime), Echelon(self.prime)
        self.columns.resize(width)
        self.leading.resize(width)
        self.trailing.resize(width)
        self.degrees.resize(width)
        for j in range(width):
            # A column may meet the others at any power of the other variable: count from 0.
            box = box_of(column_of(&matrix.data, j), weight_of(&matrix.data, j))
            self.offsets.push_back(monomial_of(box.x_low, box.y_low))
            for n in range(matrix.data.starts[j], matrix.data.starts[j + 1]):
                term = matrix.data.terms[n]
                a, b = x_power(term.monomial) - box.x_low, y_power(term.monomial) - box.y_low
                number = stacked_rows.find_or_add(term.place, a if axis else b)
                if not number[0]:
                    number[0] = stacked_rows.size()
                term = term_of(number[0] - 1, b if axis else a, term.coefficient)
                self.columns[j].terms.push_back(term)
            self.find_ends(j)

    cdef int find_ends(self, int64_t j) except -1 nogil:
        cdef Line* column = &self.columns[j]
        settle(column, self.prime, &self.scratch)
        cdef Box box = box_of(column.terms.data(), column.settled)
        scale(column.terms.data(), column.settled, -box.y_low, 1, self.prime)
        self.offsets[j] = product_of(self.offsets[j], box.y_low * self.variable)
        self.degrees[j] = box.y_high - box.y_low
        self.leading[j].clear()
        self.trailing[j].clear()
        for term in column.terms:
            if term.monomial == self.degrees[j]:
                add_at(&self.leading[j], term.place, term.coefficient, self.prime)
            if not term.monomial:
                add_at(&self.trailing[j], term.place, term.coefficient, self.prime)
        return tick(4 * column.settled)

    cdef bint depends(self, Echelon earlier, Lanes* end, int64_t n) except -1 nogil:
        """Add the end of the ``n``-th shortest column. If it is dependent, note the relation."""
        self.values.assign(end.begin(), end.end())
        self.history.clear()
        add_at(&self.history, n, 1, self.prime)
        if earlier.add(&self.values, &self.history):
            return False
        nonzero_lanes(&self.history, self.prime, &self.relation)
        return True

    cdef bint shorten_one(self) except -1 nogil:
        """Cancel an end of the shortest column for which shorter ones can do that."""
        cdef int64_t j, n
        self.by_degree.clear()
        for j in range(<int64_t>self.columns.size()):
            if self.columns[j].settled:
                self.by_degree.push_back(pair[int64_t, int64_t](self.degrees[j], j))
        sort(self.by_degree.begin(), self.by_degree.end())
        self.tops.clear()
        self.bottoms.clear()
        for n in range(<int64_t>self.by_degree.size()):
            j = self.by_degree[n].second
            if self.depends(self.tops, &self.leading[j], n):
                return self.apply_relation(j, True)
            if self.depends(self.bottoms, &self.trailing[j], n):
                return self.apply_relation(j, False)
        return False

    cdef bint apply_relation(self, int64_t j, bint at_top) except -1 nogil:
        cdef int64_t i, lift, monomial
        self.relation.pop_back()  # The last member is column j itself.
        for member in self.relation:
            i = self.by_degree[member.place].second
            lift = self.degrees[j] - self.degrees[i] if at_top else 0
            add_multiple(
                &self.columns[j], self.columns[i].terms.data(), self.columns[i].settled, lift,
                member.coefficient, self.prime, &self.scratch,
            )
            monomial = product_of(self.offsets[j], -self.offsets[i])
            monomial = product_of(monomial, lift * self.variable)
            self.steps.push_back(step_of(j, i, monomial, member.coefficient))
        self.find_ends(j)
        return True
