cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.propagator cimport Propagator

cdef int NONE, MOST_CANDIDATES, FEWEST_USES, SLICE
cdef long LITERAL_BITS, UNRANKED

@cython.final
cdef class Vivification:
    cdef Propagator state
    cdef Arena arena
    cdef Analysis analysis
    cdef int[::1] uses, candidates
    cdef long[::1] ranks
    cdef long most_cost, shortened, subsumed
    cdef long effort, kind, next, end
    cdef bint is_running
    cdef void begin(self, long effort)
    @cython.locals(limit=long, clause=long)
    cdef bint step(self) except -1
    @cython.locals(keys="long[::1]", count=long, clause=long, fits=bint, i=long)
    cdef void _schedule(self, int kind, long effort)
    cdef inline bint _is_used_enough(self, long clause) noexcept nogil
    @cython.locals(uses=long)
    cdef inline long _rank(self, long clause) noexcept nogil
    @cython.locals(best=long)
    cdef inline long _next(self, long size, long last) noexcept nogil
    @cython.locals(own=long, flags=long, glue=long, uses=long)
    cdef bint _is_subsumed(self, long clause, long other) noexcept nogil
    @cython.locals(found=int)
    cdef inline bint _holds(self, long clause, int literal) noexcept nogil
    @cython.locals(literal=int, depth=long)
    cdef bint _vivify(self, long clause) except -1
    @cython.locals(flags=long)
    cdef bint _replace(self, long clause) except -1
