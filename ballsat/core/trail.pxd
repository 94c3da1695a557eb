cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.index cimport Index

cdef int LONG

@cython.final
cdef class Trail:
    cdef Index index
    cdef readonly Assignment current
    cdef signed char[::1] value, away
    cdef int[::1] literals, watched, sifted, block, budget
    cdef readonly int size, radius
    cdef long[::1] conflicts
    cdef int propagated
    cdef readonly long work
    cdef bint fix(self, int literal) noexcept nogil
    cdef void backtrack(self, int size) noexcept nogil
    cdef bint fix_units(self) noexcept nogil
    @cython.locals(count=long)
    cdef bint propagate(self) noexcept nogil
    @cython.locals(is_alive=long, alive=long, unit=long)
    cdef inline bint _imply(self, int clause) noexcept nogil
    cdef bint _imply_long(self, long clause) noexcept nogil
    cdef bint _rewatch(self, long clause, long watch) noexcept nogil
