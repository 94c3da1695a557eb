cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.index cimport Index
from ballsat.core.rng cimport Random

cdef int NONE, WEIGHT, FROM_HEAVY, FROM_LIGHT, SIDEWAYS, MOST_CLAUSES, MOST_NEIGHBOURS

@cython.final
cdef class WeightedWalk:
    cdef Index index
    cdef Assignment current
    cdef Random random
    cdef int[::1] supporters
    cdef long[::1] weights, gains, flipped_at
    cdef long flips
    cdef readonly long fewest, work
    cpdef int run(self, long limit) except -1
    @cython.locals(best=int, most=long, oldest=long)
    cdef int _best_flip(self) noexcept nogil
    cdef void _flip(self, int literal) noexcept nogil
    @cython.locals(donor=long)
    cdef void _shift_weight(self) noexcept nogil
    @cython.locals(best=int, most=long)
    cdef int _heavy_neighbour(self, int clause) noexcept nogil
    cdef inline void _add_weight(self, long clause, long amount) noexcept nogil
    cdef inline void _add_to_gains(self, long clause, int support, long weight) noexcept nogil
