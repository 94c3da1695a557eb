cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.order cimport Order
from ballsat.learn.lists cimport Lists
from ballsat.core.proof cimport Proof

cdef int NONE, HEADER, BALL

@cython.final
cdef class Propagator:
    cdef Proof proof
    cdef Arena arena
    cdef Lists watches
    cdef Order order
    cdef signed char[::1] value, saved, costly
    cdef int[::1] level, reason, trail, levels, flippable
    cdef long first_clause, radius, variables, size, propagated, depth, flips, work
    cdef void reserve(self, long variables)
    cdef void watch(self, int clause)
    cdef void assign(self, int literal, int reason) noexcept nogil
    cdef void decide(self, int literal) noexcept nogil
    cdef void backtrack(self, long depth, bint save_phases) noexcept nogil
    cdef int propagate(self) except -2
    @cython.locals(read=long, write=long, end=long, place=long)
    cdef inline int _visit(self, long false) except -2
    @cython.locals(first=long, resume=long)
    cdef inline long _replacement(self, long clause) noexcept nogil
    cdef bint confine(self, int[::1] flippable, long radius)
    cdef bint _spend(self, int literal) noexcept nogil
    cdef inline void _record(self, int literal) noexcept nogil
    cdef bint _saturate(self) noexcept nogil
