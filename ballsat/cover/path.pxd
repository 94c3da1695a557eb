cimport cython

from ballsat.core.proof cimport Proof
from ballsat.core.trail cimport Trail

cdef int NONE, TRUE, IMPLIED, LEMMA, SETTLED, DECISION, SIZE, MOVES, RADIUS, LEVEL

@cython.final
cdef class Path:
    cdef Trail trail
    cdef Proof proof
    cdef signed char[::1] why
    cdef int[::1] levels
    cdef long depth
    cdef bint logging
    cdef void reset(self, bint logging)
    cdef void decide(self, int literal)
    cdef void retreat(self)
    cdef bint settle(self, int literal) noexcept nogil
    cdef bint learn(self, int literal, int side) except -1
    cdef long certain(self) noexcept nogil
    cdef inline void _forget(self, long size, int excuse)
    cdef inline void _log(self, bint deletion, int literal, int other)
