cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE

@cython.final
cdef class Subsumption:
    cdef Database database
    cdef Arena arena
    cdef long next, compared, most_uses
    cpdef bint run(self, long limit) except -1
    cdef void _try(self, long clause)
    cdef inline void _compare(self, long clause, long other)
