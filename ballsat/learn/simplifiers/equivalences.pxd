cimport cython

from ballsat.learn.lists cimport Lists
from ballsat.learn.propagator cimport Propagator

cdef int DONE

@cython.final
cdef class Equivalences:
    cdef Propagator state
    cdef Lists watches
    cdef readonly list pairs
    cdef int[::1] number, low, edge, path, pending
    cdef long next, visited, depth, waiting
    cpdef bint run(self, long limit) except -1
    cdef void _explore(self, int root)
    cdef void _enter(self, int literal)
    cdef void _close(self, int root)
