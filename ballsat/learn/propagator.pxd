cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.lists cimport Lists
from ballsat.core.proof cimport Proof

cdef int NONE

@cython.final
cdef class Propagator:
    cdef readonly Proof proof
    cdef Arena arena
    cdef Lists watches
    cdef signed char[::1] value, costly
    cdef int[::1] level, reason, trail, levels, position, moved, unmet, flippable
    cdef long first_clause, radius, variables, size, propagated, depth, flips, moves, work
    cdef long propagations
    cdef int ahead
    cdef void reserve(self, long variables)
    cdef void clear(self, long variables) noexcept nogil
    cdef void renumber(self, int[::1] numbers, long variables)
    cdef void watch(self, int clause)
    cdef void assign(self, int literal, int reason) noexcept nogil
    cdef void decide(self, int literal) noexcept nogil
    cdef void backtrack(self, long depth) noexcept nogil
    @cython.locals(variable=long)
    cdef inline void _unassign(self, long start, int[::1] trail, signed char[::1] value) noexcept nogil
    @cython.locals(false=long, length=long)
    cdef int propagate(self) except -2
    cdef void _make_room(self, long length)
    @cython.locals(start=long, end=long, at=long, count=long, is_unmet=long, ahead=int)
    cdef inline long _sift(
        self, long false, signed char[::1] value, int[::1] words, int[::1] items, int[::1] unmet
    ) noexcept nogil
    @cython.locals(
        i=long, at=long, place=long, work=long, holes=long, first=long, other=long, clause=long,
        literal=long,
    )
    cdef inline int _visit(
        self, long false, signed char[::1] value, int[::1] words, int[::1] items, int[::1] unmet
    ) noexcept nogil
    @cython.locals(end=long)
    cdef inline void _rewatch(
        self, long literal, int blocker, int clause, int[::1] items
    ) noexcept nogil
    @cython.locals(end=long, i=long)
    cdef inline void _fill(self, long false, long count, int[::1] items, int[::1] holes) noexcept nogil
    @cython.locals(first=long, resume=long)
    cdef inline long _replacement(
        self, long clause, signed char[::1] value, int[::1] words
    ) noexcept nogil
    cdef bint confine(self, int[::1] flippable, long radius)
    cdef bint _spend(self, int literal) noexcept nogil
    cdef inline void _record(self, int literal) noexcept nogil
    cdef bint _saturate(self) noexcept nogil
