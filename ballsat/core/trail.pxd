cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.index cimport Index

cdef int FALSE, TRUE, LONG

@cython.final
cdef class Trail:
    cdef Index index
    cdef readonly Assignment current
    cdef signed char[::1] value, cost, flipped
    cdef int[::1] literals, moved, watched, sifted
    cdef double[::1] priority
    cdef readonly long size, radius, work
    cdef long seen, moves
    cdef bint fix(self, int literal) noexcept nogil
    cdef void move(self, int literal)
    cdef bint extend(self, int literal) noexcept nogil
    cdef void backtrack(self, long size) noexcept nogil
    cdef void move_back(self, long moves) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef bint fix_units(self) noexcept nogil
    @cython.locals(count=long)
    cdef bint propagate(self, bint confined) noexcept nogil
    cdef inline void _see_next(self) noexcept nogil
    cdef inline void _centre_on(self, int literal) noexcept nogil
    @cython.locals(is_alive=long, alive=long, unit=long)
    cdef inline bint _imply(self, int clause) noexcept nogil
    cdef bint _imply_long(self, long clause) noexcept nogil
    cdef bint _rewatch(self, long clause, long watch) noexcept nogil
