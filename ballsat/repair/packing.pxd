cimport cython

from ballsat.repair.rows cimport Rows

cdef double BALANCE

@cython.final
cdef class Packing:
    cdef Rows rows
    cdef signed char[::1] value
    cdef int[::1] trail, free, degree, live, starts, entries
    cdef double[::1] ahead, load
    cdef long fixed, paid, live_size, free_size, work
    cdef void fix(self, int entry) noexcept nogil
    cdef void backtrack(self, long fixed) noexcept nogil
    @cython.locals(top=long, satisfied=bint)
    cdef bint reduce(self) except -1
    cdef void _list_free(self) noexcept nogil
    @cython.locals(fits=bint)
    cdef void pack(self) noexcept nogil
    @cython.locals(new=double, y=double)
    cdef void improve(self, long steps) noexcept nogil
    cdef double reduced_cost(self, long column) noexcept nogil
    cdef double bound(self) noexcept nogil
