cimport cython

cdef int NONE, FEW

@cython.final
cdef class Vmtf:
    cdef int[::1] older, newer, spare, buckets
    cdef long[::1] stamp
    cdef long newest, cursor, clock, steps
    cdef void reserve(self, long variables)
    cdef void refill(self, int[::1] variables) noexcept nogil
    cdef void push(self, long variable) noexcept nogil
    cdef void remove(self, long variable) noexcept nogil
    @cython.locals(steps=long)
    cdef int first_free(self, signed char[::1] value) noexcept nogil
    cdef void release(self, int[::1] trail, long start, long end) noexcept nogil
    cdef void bump(self, int[::1] variables, long count) noexcept nogil
    @cython.locals(place=long)
    cdef inline void _insertion_sort(self, int[::1] variables, long count) noexcept nogil
    @cython.locals(shift=long)
    cdef inline void _radix_sort(self, int[::1] variables, long count) noexcept nogil
    @cython.locals(total=int, digit=long)
    cdef inline void _distribute(
        self, int[::1] source, int[::1] target, long count, long base, long shift
    ) noexcept nogil
