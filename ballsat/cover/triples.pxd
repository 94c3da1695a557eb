cimport cython

from ballsat.core.index cimport Index
from ballsat.core.trail cimport Trail
from ballsat.cover.rules cimport Rules

cdef int NONE, DISJOINT, GOLAY, PLAIN, SHARE_ONE, SHARE_TWO

@cython.final
cdef class Triples:
    cdef Index index
    cdef Trail trail
    cdef Rules rules
    cdef tuple ways
    cdef readonly long packing_depth
    cdef void reset(self, tuple ways)
    @cython.locals(way=int)
    cdef int choose(self, int rule, long depth) except -9
    cdef long trial_leaves(self) except? -1
