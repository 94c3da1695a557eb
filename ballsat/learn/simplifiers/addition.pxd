cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE

@cython.final
cdef class Addition:
    cdef Database database
    cdef Arena arena
    cdef int[::1] left, right, shared
    cdef long next, left_size, right_size
    cpdef bint run(self, long limit) except -1
    @cython.locals(kept=long)
    cdef bint _find(self, int literal) except -1
    @cython.locals(saves=bint)
    cdef int _best_extension(self) noexcept nogil
    cdef void _replace(self)
    cdef void _add(self, int first, int second)
    cdef inline long _saving(self, long left, long right) noexcept nogil
    cdef inline int _partner(self, int literal, long i) noexcept nogil
    cdef void _mark_partners(self, int literal, int mark) noexcept nogil
