cimport cython

cdef int NONE

@cython.final
cdef class Vsids:
    cdef double[::1] activity
    cdef int[::1] heap, place
    cdef long size, steps
    cdef double increment, decay
    cdef void reserve(self, long variables)
    cdef void insert(self, int variable) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int first_free(self, signed char[::1] value) noexcept nogil
    cdef void release(self, int[::1] trail, long start, long end) noexcept nogil
    @cython.locals(child=long, place=long)
    cdef inline void _pop(self) noexcept nogil
    cdef void bump(self, int[::1] variables, long count) noexcept nogil
    cdef inline void _rise(self, int variable, long place) noexcept nogil
