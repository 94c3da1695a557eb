cimport cython

@cython.final
cdef class Sentinels:
    cdef const int[::1] literals, starts
    cdef const signed char[::1] centre, cost, values
    cdef int[::1] first, next
    cdef int variables
    cdef void _hang(self, long first, long end) noexcept nogil
    @cython.locals(flipped=int, link=int)
    cpdef list broken(self, list flips, values)
    cdef int holds(self, int literal) noexcept nogil
