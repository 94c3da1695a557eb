cimport cython

from ballsat.learn.lists cimport Lists
from ballsat.learn.propagator cimport Propagator

cdef int DONE

@cython.final
cdef class Equivalences:
    cdef Propagator state
    cdef Lists watches
    cdef list found
    cdef int[::1] number, low, edge, path, pending
    cdef long visited, depth, waiting
    cdef void _explore(self, int root)
    cdef void _enter(self, int literal)
    cdef void _close(self, int root)
