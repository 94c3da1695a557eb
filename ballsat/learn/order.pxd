cimport cython

@cython.final
cdef class Order:
    cdef double[::1] activity
    cdef int[::1] heap, place
    cdef long size
    cdef double increment
    cdef void reserve(self, long variables)
    cdef void insert(self, int variable) noexcept nogil
    @cython.locals(child=long, place=long)
    cdef void pop(self) noexcept nogil
    cdef void bump(self, int variable) noexcept nogil
    cdef void decay(self, double factor) noexcept nogil
    cdef inline void _rise(self, int variable, long place) noexcept nogil
