cimport cython

from ballsat.core.trail cimport Trail
from ballsat.cover.branches cimport Branches
from ballsat.cover.path cimport Path
from ballsat.cover.rules cimport Rules

cdef int MOVE

@cython.final
cdef class Steps:
    cdef Trail trail
    cdef Path path
    cdef Branches branches
    cdef Rules rules
    cdef void push(self, long depth, long frame, double span)
    @cython.locals(first=long, number=long, triple=long, digit=long)
    cdef void take(self)
