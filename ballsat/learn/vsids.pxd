cimport cython

cdef int NONE, ROOT

@cython.final
cdef class Vsids:
    cdef double[::1] activity, keys
    cdef int[::1] heap, place
    cdef long end, steps
    cdef double increment, decay
    cdef void reserve(self, long variables)
    cdef void insert(self, int variable) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int first_free(self, signed char[::1] value) noexcept nogil
    cdef void release(self, int[::1] trail, long start, long end) noexcept nogil
    @cython.locals(amount=double)
    cdef void bump(self, int[::1] variables, long count, long glue) noexcept nogil
    @cython.locals(left=long, right=long, child=long, place=long, key=double)
    cdef inline void _pop(self) noexcept nogil
    @cython.locals(parent=long, key=double)
    cdef inline void _rise(self, int variable, long place) noexcept nogil
    cdef inline void _put(self, int variable, double key, long place) noexcept nogil
