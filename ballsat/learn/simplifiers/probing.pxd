cimport cython

from ballsat.learn.learner cimport Learner
from ballsat.learn.propagator cimport Propagator

cdef int NONE, GLUE, LEARNT

@cython.final
cdef class Probing:
    cdef Learner learner
    cdef Propagator state
    cdef long[::1] implied_in
    cdef int[::1] found, pair
    cdef long next, probes
    cpdef bint run(self, long limit) except -1
    @cython.locals(count=long)
    cdef void _probe(self, int probe)
    cdef bint _fails(self, int literal) except -1
    cdef void _add_unit(self, int literal)
    cdef void _add_pair(self, int first, int second)
