cimport cython

from ballsat.core.index cimport Index
from ballsat.core.trail cimport Trail

@cython.final
cdef class Mender:
    cdef Index index
    cdef Trail trail
    cdef object centre
    cdef long root
    @cython.locals(literal=int)
    cpdef bint mend(self, model, list literals) except -1
    @cython.locals(i=long, best=int, literal=int)
    cdef int _cheapest(self, long clause) noexcept nogil
    cdef inline long _risk(self, int literal) noexcept nogil
