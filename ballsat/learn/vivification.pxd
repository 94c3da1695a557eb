cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.propagator cimport Propagator

cdef int NONE, HEADER, DEAD, GLUE, LEARNT, VISITED, MIDDLE, LONGEST

@cython.final
cdef class Vivification:
    cdef Propagator state
    cdef Arena arena
    cdef Analysis analysis
    cdef int[::1] literals
    cdef bint run(self, long limit) except -1
    cdef bint _vivify(self, long clause) except -1
    cdef long _sort(self, long clause) noexcept nogil
    cdef inline double _activity(self, int literal) noexcept nogil
    @cython.locals(flags=long)
    cdef bint _replace(self, long clause) except -1
