cimport cython

from ballsat.core.index cimport Index
from ballsat.core.rng cimport Random

cdef int MOST_BREAKS
cdef long FLIPS_A_VARIABLE

@cython.final
cdef class Walk:
    cdef Index index
    cdef object code, picker
    cdef list units
    cdef Random random
    cdef signed char[::1] value, best
    cdef int[::1] weights, state, violated, breaks, since_best
    cdef long[::1] totals
    cdef long size, fewest, logged, flips, tries, next_restart
    cdef readonly long work
    cdef void _pin(self, int literal) noexcept nogil
    @cython.locals(literal=int, holds=int)
    cdef void _restart(self, start)
    @cython.locals(chosen=long, total=long)
    cdef void _walk(self, long limit) noexcept nogil
    @cython.locals(at=long, count=int, others=int, gained=int)
    cdef void _flip(self, int literal) noexcept nogil
    cdef inline void _violate(self, int clause) noexcept nogil
    cdef void _keep_best(self) noexcept nogil
