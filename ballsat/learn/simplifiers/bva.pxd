cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, SLIGHT, MOST_MATCHES, MOST_WORK

@cython.final
cdef class Bva:
    cdef Database database
    cdef Arena arena
    cdef int[::1] queue, factors, candidates, tally, latest, matches, rests, firsts, having
    cdef public long next
    cdef long longest, chosen, count, matches_size, rests_size
    cdef readonly long added
    cpdef bint run(self, long slack, long limit) except -1
    cdef void _reserve(self, long literals)
    @cython.locals(saving=long, end=long)
    cdef long _find(self, int literal) except? -1
    cdef void _match(self, long clause, int literal)
    cdef inline void _note(self, long rest, int sibling, int literal) noexcept nogil
    cdef inline int _only_unmarked(self, long clause) noexcept nogil
    @cython.locals(best=int, most=int)
    cdef int _commonest(self) noexcept nogil
    @cython.locals(rest=long, match=long)
    cdef void _choose(self, int literal) noexcept nogil
    @cython.locals(rest=long)
    cdef bint _all_binary(self) noexcept nogil
    @cython.locals(rest=long)
    cdef void _replace(self)
    @cython.locals(match=long)
    cdef void _replace_rest(self, long rest, int fresh)
    cdef void _mark_factors(self, int mark) noexcept nogil
