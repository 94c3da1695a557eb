cimport cython

from ballsat.core.rng cimport Random
from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.circuit cimport Circuit

ctypedef unsigned long mask

cdef int NONE, PASSES
cdef mask WORD, MIXER

@cython.final
cdef class Simulation:
    cdef Circuit circuit
    cdef Arena arena
    cdef Random random
    cdef mask[::1] patterns
    cdef readonly mask[::1] signature
    cdef signed char[::1] signs
    cdef readonly int[::1] lookalikes, ranks
    @cython.locals(pattern=mask, forcing=mask, clause=long)
    cdef void _simulate(self, long number) noexcept nogil
    cdef inline mask _pattern(self, long number) noexcept nogil
    @cython.locals(high=mask, low=mask)
    cdef inline mask _word(self) noexcept nogil
    @cython.locals(mixed=mask)
    cdef inline void _record(self, long variable, mask pattern, long number) noexcept nogil
