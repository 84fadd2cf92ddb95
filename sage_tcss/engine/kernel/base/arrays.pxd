from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

cdef int read_ints(values, vector[int64_t]* out, int64_t size=*) except -1
cdef int read_places(values, vector[int64_t]* out, int64_t below, int64_t size=*) except -1
cdef int read_monomials(values, vector[int64_t]* out, int64_t size=*) except -1
cdef object new_ints(int64_t size, int64_t** data)
cdef object to_ints(const vector[int64_t]* values)
cdef int64_t common_size(tuple arrays) except -1
cdef int64_t checked_size(size) except -1
cdef int32_t checked_prime(prime) except -1
cdef int32_t same_prime(int32_t first, int32_t second) except -1
