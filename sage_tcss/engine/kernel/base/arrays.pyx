r"""
The way between NumPy arrays and C++ vectors, with the checks that keep compiled loops in bounds.

It goes through the buffer protocol, so one build works with every version of NumPy.
"""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
)
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy

from .terms cimport excess, overflow, raise_limit_error, raise_out_of_memory

import numpy as np

cdef object contiguous = np.ascontiguousarray, empty = np.empty, int64 = np.dtype(np.int64)


cdef int read_ints(values, vector[int64_t]* out, int64_t size=-1) except -1:
    """Copy a sequence of integers. With a ``size``, one integer stands for that many of itself."""
    cdef Py_buffer view
    cdef int64_t single
    try:
        if size >= 0 and type(values) is int:
            single = values
            out.assign(<size_t>size, single)
            return 0
        array = contiguous(values, int64)
    except OverflowError:
        overflow()
    except MemoryError:
        raise_out_of_memory()
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    try:
        if size >= 0 and view.len == 8:
            out.assign(<size_t>size, (<int64_t*>view.buf)[0])
        elif size >= 0 and view.len != 8 * size:
            raise ValueError(f"expected {size} integers, not {view.len // 8}")
        else:
            out.clear()
            out.insert(out.end(), <int64_t*>view.buf, <int64_t*>view.buf + view.len // 8)
    finally:
        PyBuffer_Release(&view)
    return 0


cdef int read_places(values, vector[int64_t]* out, int64_t below, int64_t size=-1) except -1:
    cdef int64_t place
    read_ints(values, out, size)
    for place in out[0]:
        if not 0 <= place < below:
            raise IndexError(f"the place {place} is not in the range from 0 to {below - 1}")
    return 0


cdef int read_monomials(values, vector[int64_t]* out, int64_t size=-1) except -1:
    cdef int64_t monomial
    read_ints(values, out, size)
    for monomial in out[0]:
        if excess(monomial):
            overflow()
    return 0


cdef object new_ints(int64_t size, int64_t** data):
    """Return an array that is not filled yet, and set ``data`` to its first entry."""
    cdef Py_buffer view
    try:
        array = empty(size, int64)
    except MemoryError:
        raise_out_of_memory()
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
    data[0] = <int64_t*>view.buf
    PyBuffer_Release(&view)
    return array


cdef object to_ints(const vector[int64_t]* values):
    cdef int64_t* data
    array = new_ints(values.size(), &data)
    if values.size():
        memcpy(data, values.const_data(), 8 * values.size())
    return array


cdef int64_t common_size(tuple arrays) except -1:
    """Return the length of some sequences, among which there may be single integers."""
    cdef int64_t size = 1, own
    for values in arrays:
        if type(values) is not int and hasattr(values, "__len__"):
            own = values.size if hasattr(values, "size") else len(values)
            size = size if own == 1 else own
    return size


cdef int64_t checked_size(size) except -1:
    if size < 0:
        raise ValueError(f"a matrix cannot have {size} rows or columns")
    if size >= INT32_MAX:
        raise_limit_error("a matrix is limited to 2,147,483,646 rows and columns")
    return size


cdef int32_t checked_prime(prime) except -1:
    cdef int32_t p = prime if 2 <= prime < 1 << 15 else 0, divisor = 2
    while divisor * divisor <= p and p % divisor:
        divisor += 1
    if not p or divisor * divisor <= p:
        raise ValueError(f"the size of the field must be a prime below 2^15, not {prime}")
    return p


cdef int32_t same_prime(int32_t first, int32_t second) except -1:
    if first != second:
        raise ValueError(f"cannot mix GF({first}) and GF({second})")
    return first
