cimport cython

from ballsat.core.store cimport Store

@cython.final
cdef class Checker:
    cdef Store store
    cdef int[::1] first, next, place
    cdef const unsigned char[::1] truth
    cdef long known
    @cython.locals(literal=long)
    cpdef bint holds(self, model, list assumed) except -1
    @cython.locals(false=long, clause=long)
    cdef bint _move_all(self) noexcept nogil
    @cython.locals(start=long, place=long, size=long, literal=long)
    cdef inline bint _hang(self, long clause) noexcept nogil
