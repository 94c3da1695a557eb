cimport cython

from ballsat.learn.lists cimport Lists
from ballsat.learn.propagator cimport Propagator
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, DONE

@cython.final
cdef class Equivalences:
    cdef Database database
    cdef Propagator state
    cdef Lists watches
    cdef int[::1] number, low, edge, path, pending, members, roots
    cdef long next, visited, depth, waiting, size, equated, substituted
    cpdef bint find(self, long limit) except -1
    cpdef bint merge(self, long limit) except -1
    cdef void _explore(self, int root)
    cdef void _enter(self, int literal)
    cdef void _close(self, int root)
