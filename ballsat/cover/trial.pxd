cimport cython

from ballsat.cover.branches cimport Branches
from ballsat.cover.path cimport Path

@cython.final
cdef class Trial:
    cdef Path path
    cdef Branches branches
    cdef bint active
    cdef long depth, last_leaf, height, level
    cdef void begin(self, long depth, long last_leaf)
    cdef bint is_over(self, long leaves) noexcept nogil
    @cython.locals(is_complete=bint)
    cdef bint end(self) except -1
