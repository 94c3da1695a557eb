cimport cython

from ballsat.cover.residual cimport Residual

cdef int CANDIDATES, RANKS
cdef double PAIR, WIDER, FLOOR, CEILING, SHELTER, LOPSIDED, RANKS_A_UNIT

@cython.final
cdef class Weights:
    cdef Residual residual
    cdef double[::1] risk, harm, shortening, wide, kept
    cdef int[::1] candidates, ranks, places
    cdef double scale
    cdef bint has_wide
    cdef long size, work
    @cython.locals(above=int, rank=int, merit=double)
    cdef void select(self) noexcept nogil
    cdef void refine(self) noexcept nogil
    cdef void keep(self)
    cdef void restore(self) noexcept nogil
    cdef void _weigh(self) noexcept nogil
    cdef void _weigh_wide(self) noexcept nogil
    cdef void _rescale(self) noexcept nogil
