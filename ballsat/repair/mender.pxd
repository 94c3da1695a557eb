cimport cython

from ballsat.core.index cimport Index
from ballsat.core.store cimport Store
from ballsat.core.trail cimport Trail

@cython.final
cdef class Mender:
    cdef Store store
    cdef Index index
    cdef Trail trail
    cdef object news
    cdef long clauses, variables, credit, root
    cdef bint is_built
    cdef bint _is_stale(self) noexcept
    @cython.locals(literal=int)
    cdef bint _search(self, list literals) except -1
    @cython.locals(i=long, best=int, literal=int)
    cdef int _cheapest(self, long clause) noexcept nogil
    cdef inline long _risk(self, int literal) noexcept nogil
