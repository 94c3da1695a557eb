cimport cython

from ballsat.core.index cimport Index
from ballsat.core.rng cimport Random

cdef int MOST_BREAKS
cdef long COUNT, FLIPS_A_VARIABLE

@cython.final
cdef class Walk:
    cdef Index index
    cdef object code, picker
    cdef list units
    cdef Random random
    cdef signed char[::1] value, best
    cdef int[::1] weights, sifted, violated, breaks, since_best
    cdef long[::1] state, totals
    cdef long size, logged, flips, tries, next_restart, ahead, read
    cdef readonly long fewest, work
    cdef void _pin(self, int literal) noexcept nogil
    @cython.locals(literal=int, holds=int, count=long, named=long)
    cdef void _restart(self)
    @cython.locals(chosen=long, total=long)
    cdef void _walk(self, long limit) noexcept nogil
    @cython.locals(variable=long, name=long, count=long, raised=long, clause=long, state=long)
    cdef void _flip(self, int literal) noexcept nogil
    cdef inline void _violate(self, int clause) noexcept nogil
    cdef inline void _repair(self, long place) noexcept nogil
    cdef void _keep_best(self) noexcept nogil
