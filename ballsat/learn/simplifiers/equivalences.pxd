cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database
from ballsat.learn.simplifiers.extension cimport Extension

cdef int HEADER, DONE

@cython.final
cdef class Equivalences:
    cdef Database database
    cdef Arena arena
    cdef Extension extension
    cdef int[::1] representative, number, low, edge, path, pending
    cdef long visited, depth, waiting
    cdef void _explore(self, int root)
    cdef void _enter(self, int literal)
    cdef void _close(self, int root) noexcept nogil
    @cython.locals(tautology=bint)
    cdef void _substitute(self, int literal)
