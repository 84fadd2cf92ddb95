r"""
Shorten a list of CNOT gates, and sort it into layers.

A gate is a shear ``v[control] += monomial * v[target]`` on `Z` operators, so the control of the
gate is the ``target`` of its step. Two gates commute unless the control of one is the target of
the other.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import Shears, simplify
    sage: list(simplify(Shears.of([(0, 1, 0), (1, 2, 0), (0, 1, 0)]), 3))
    [(1, 2, 0), (0, 2, 0)]
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport reverse
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..base.arrays cimport read_places, to_ints
from ..base.lanes cimport trailing_zeros
from ..base.terms cimport PairTable, Step, plus, product_of, release, step_of, tick_at, times
from .factors cimport Reading, Shears, read_step, shears_of

import numpy as np

cdef enum:
    MOST_PASSES = 4


cdef Reading _on_wires(Shears gates, int64_t size) except *:
    if gates.extent > size:
        raise IndexError(f"the gates use {gates.extent} wires, but there are {size}")
    return gates.reading


def without_idle(Shears gates not None, zeros, pluses, int64_t size):
    """Drop gates that leave the state alone, given the wires that end as 0 and as +."""
    cdef Reading reading = _on_wires(gates, size)
    cdef vector[uint8_t] is_zero = _marked(zeros, size), is_plus = _marked(pluses, size)
    cdef vector[Step] kept
    cdef Step gate
    cdef int64_t n
    with nogil:
        kept.reserve(reading.count)
        for n in range(reading.count - 1, -1, -1):
            gate = read_step(&reading, n)
            if not (is_zero[gate.target] or is_plus[gate.source]):
                is_zero[gate.source] = is_plus[gate.target] = False
                kept.push_back(gate)
        reverse(kept.begin(), kept.end())
    return shears_of(&kept, reading.prime)


cdef vector[uint8_t] _marked(wires, int64_t size) except *:
    cdef vector[int64_t] places
    cdef vector[uint8_t] marks
    read_places(wires, &places, size)
    marks.resize(size)
    for place in places:
        marks[place] = True
    return marks


def simplify(Shears gates not None, int64_t size):
    """Cancel equal gates that commute up to each other, and merge ``G B G`` into two gates."""
    for _ in range(MOST_PASSES):
        before, gates = len(gates), _Simplifier(size, gates.prime).run(_on_wires(gates, size))
        if before - len(gates) <= before // 1000:
            break
    return gates


# A kept gate, with the one before it that has the same control, and the one with the same target.
# A gate that was cancelled has the coefficient 0.
cdef struct Link:
    Step gate
    int64_t same_control, same_target


@cython.final
cdef class _Simplifier:
    cdef vector[Link] kept
    cdef vector[int64_t] last_controlled, last_targeted
    cdef vector[Step] pending
    cdef PairTable latest  # One more than the place of the last copy of each gate.
    cdef int32_t prime

    def __init__(self, int64_t size, int32_t prime):
        self.last_controlled.assign(size, -1)
        self.last_targeted.assign(size, -1)
        self.prime = prime

    cdef Shears run(self, Reading reading):
        cdef vector[Step] result
        cdef int64_t n
        with nogil:
            self.kept.reserve(reading.count)
            for n in range(reading.count):
                self.pending.push_back(read_step(&reading, n))
                while self.pending.size():
                    self.place_next()
                tick_at(16, n, reading.count)
            for n in range(<int64_t>self.kept.size()):
                if self.kept[n].gate.coefficient:
                    result.push_back(self.kept[n].gate)
        return shears_of(&result, self.prime)

    cdef int place_next(self) except -1 nogil:
        cdef Step gate = self.pending.back()
        self.pending.pop_back()
        cdef int64_t* twin = self.latest.find_or_add(
            gate.monomial, (<int64_t>gate.target << 32) + gate.source
        )
        if twin[0] and self.meets(gate, twin[0] - 1):
            gate.coefficient = plus(
                gate.coefficient, self.kept[twin[0] - 1].gate.coefficient, self.prime
            )
            self.kept[twin[0] - 1].gate.coefficient = twin[0] = 0
            if gate.coefficient:
                self.pending.push_back(gate)
            return 0
        self.kept.push_back(
            Link(gate, self.last_controlled[gate.target], self.last_targeted[gate.source])
        )
        twin[0] = self.kept.size()
        self.last_controlled[gate.target] = self.last_targeted[gate.source] = twin[0] - 1
        return 0

    cdef int since(self, int64_t wire, bint controls, int64_t start, int64_t* last) noexcept nogil:
        """Count the live gates after ``start`` with this control or target, up to two."""
        cdef int64_t place = self.last_controlled[wire] if controls else self.last_targeted[wire]
        cdef int count = 0
        while place > start and count < 2:
            if self.kept[place].gate.coefficient:
                count, last[0] = count + 1, place
            place = self.kept[place].same_control if controls else self.kept[place].same_target
        return count

    cdef bint meets(self, Step gate, int64_t twin) except -1 nogil:
        """Tell whether the twin can move up to the gate. Passing a gate leaves their commutator."""
        cdef int64_t place = -1, spare
        cdef int count = self.since(gate.target, False, twin, &place)
        count += self.since(gate.source, True, twin, &place)
        if count != 1:
            return not count
        cdef Step blocker = self.kept[place].gate
        cdef int64_t monomial = product_of(gate.monomial, blocker.monomial)
        cdef int32_t p = self.prime
        cdef int32_t value = times(self.kept[twin].gate.coefficient, blocker.coefficient, p)
        # The commutator goes at the end, so it must commute with all that follows the blocker.
        if blocker.target == gate.source and not self.since(blocker.source, True, place, &spare):
            self.pending.push_back(step_of(gate.target, blocker.source, monomial, p - value))
        elif blocker.source == gate.target and not self.since(blocker.target, False, place, &spare):
            self.pending.push_back(step_of(blocker.target, gate.source, monomial, value))
        else:
            return False
        return True


# The layers in which a wire is busy, as sorted pairs: a number n, and a mask of layers from 64 n.
ctypedef vector[pair[int64_t, uint64_t]] Calendar


cdef inline size_t _page(Calendar* calendar, int64_t number) noexcept nogil:
    """Return the place of the first pair from ``number`` on."""
    cdef size_t low = 0, high = calendar.size(), middle
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if calendar.data()[middle].first < number else (low, middle)
    return low


cdef inline uint64_t _busy(Calendar* calendar, int64_t number) noexcept nogil:
    cdef size_t n = _page(calendar, number)
    cdef bint found = n < calendar.size() and calendar.data()[n].first == number
    return calendar.data()[n].second if found else 0


cdef int _book(Calendar* calendar, int64_t layer) except -1 nogil:
    cdef size_t n = _page(calendar, layer >> 6)
    if not _busy(calendar, layer >> 6):
        calendar.insert(calendar.begin() + n, pair[int64_t, uint64_t](layer >> 6, 0))
    calendar.data()[n].second |= <uint64_t>1 << (layer & 63)
    return 0


cdef int64_t _first_free(Calendar* first, Calendar* second, int64_t start) noexcept nogil:
    cdef int64_t number = start >> 6
    cdef uint64_t free = ~(_busy(first, number) | _busy(second, number))
    free &= ~<uint64_t>0 << (start & 63)
    while not free:
        number += 1
        free = ~(_busy(first, number) | _busy(second, number))
    return 64 * number + trailing_zeros(free)


def schedule(Shears gates not None, int64_t size):
    """
    Put each gate in the first layer where it fits. Return them in order, and where layers start.

    A gate whose two wires are the same is a Hadamard, and commutes with nothing on that wire.
    """
    cdef Reading reading = _on_wires(gates, size)
    cdef vector[Calendar] calendars
    cdef vector[int64_t] after_control, after_target, layers, order
    cdef vector[Step] ordered
    cdef int64_t n, layer, control, target
    with nogil:
        calendars.resize(size)
        after_control.resize(size)
        after_target.resize(size)
        layers.resize(reading.count)
        for n in range(reading.count):
            control, target = read_step(&reading, n).target, read_step(&reading, n).source
            layers[n] = layer = _first_free(
                &calendars[control], &calendars[target],
                max(after_target[control], after_control[target]),
            )
            _book(&calendars[control], layer)
            _book(&calendars[target], layer)
            after_control[control] = max(after_control[control], layer + 1)
            after_target[target] = max(after_target[target], layer + 1)
            tick_at(32, n, reading.count)
        release(&calendars)
    numbers = to_ints(&layers)
    read_places(np.argsort(numbers * size + gates.targets), &order, reading.count)
    ordered.reserve(reading.count)
    for n in order:
        ordered.push_back(read_step(&reading, n))
    return shears_of(&ordered, reading.prime), np.r_[0, np.cumsum(np.bincount(numbers))]
