cimport cython

from ballsat.cover.residual cimport Residual

cdef int CANDIDATES, ROUNDS
cdef double PAIR, WIDER, FLOOR, CEILING

@cython.final
cdef class Weights:
    cdef Residual residual
    cdef double[::1] risk, harm, shortening, wide, ranks
    cdef int[::1] candidates
    cdef bint has_wide
    cdef long size, work
    cdef void select(self) noexcept nogil
    @cython.locals(above=long)
    cdef double _threshold(self, long count, double highest) noexcept nogil
    cdef void _weigh(self) noexcept nogil
    cdef void _weigh_wide(self) noexcept nogil
    cdef void _rescale(self) noexcept nogil
