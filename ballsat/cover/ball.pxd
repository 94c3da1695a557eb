cimport cython

from ballsat.cover.double_ball cimport DoubleBall
from ballsat.cover.rules cimport Rules
from ballsat.core.trail cimport Trail

cdef int NONE, MODEL, DEAD_END, PACKING, CSP, DISJOINT, FRAME

@cython.final
cdef class BallSearch:
    cdef bint prune, at_root
    cdef readonly Trail trail
    cdef readonly Rules rules
    cdef readonly DoubleBall double_ball
    cdef int[::1] frames, branches
    cdef int depth, top
    cdef readonly int node_depth
    cdef long[::1] uses
    cdef readonly long balls, nodes, leaves
    cpdef int run(self, long limit) except -1
    @cython.locals(alive=bint)
    cpdef int step(self) except -2
    cdef inline bint _settle(self, int literal) noexcept nogil
    cdef int _visit(self, bint alive) except -2
    cdef inline void _descend_to(self, int depth) noexcept nogil
    cdef inline int _count(self, int rule) noexcept nogil
    cdef inline long _work(self) noexcept nogil
