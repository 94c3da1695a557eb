cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.propagator cimport Propagator

cdef int NONE, MOST_CANDIDATES

@cython.final
cdef class Vivification:
    cdef Propagator state
    cdef Arena arena
    cdef Analysis analysis
    cdef int[::1] literals, uses, candidates
    cdef long shortened, implied
    cdef bint run(self, long least_glue, long most_glue, long effort) except -1
    @cython.locals(keys="long[::1]", count=long, clause=long, wanted=bint, i=long)
    cdef void _schedule(self, long least_glue, long most_glue, long effort)
    @cython.locals(uses=long)
    cdef inline long _rank(self, int literal) noexcept nogil
    cdef long _sort(self, long clause) noexcept nogil
    @cython.locals(depth=long, glue=long)
    cdef bint _vivify(self, long clause) except -1
    @cython.locals(flags=long)
    cdef bint _replace(self, long clause) except -1
