cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, HEADER, LONGEST, SLIGHT, CLAUSE, TWIN, LITERAL, MATCH

@cython.final
cdef class Addition:
    cdef Database database
    cdef Arena arena
    cdef int[::1] queue, factors, tally, matches
    cdef public long next
    cdef long chosen, size, most
    cdef readonly long added
    cpdef bint run(self, long slack, long limit) except -1
    @cython.locals(saving=long, gain=long, end=long)
    cdef long _find(self, int literal) except? -1
    cdef void _match(self, long clause, int literal)
    cdef inline int _only_unmarked(self, long clause) noexcept nogil
    cdef int _commonest(self) noexcept nogil
    @cython.locals(start=long, kept=long, end=long, shared=bint)
    cdef void _keep_rests_of(self, int literal) noexcept nogil
    cdef bint _all_binary(self) noexcept nogil
    cdef void _replace(self)
    cdef void _mark_factors(self, int mark) noexcept nogil
    cdef void _clear_tally(self, long start) noexcept nogil
