cimport cython

from ballsat.core.index cimport Index
from ballsat.core.trail cimport Trail
from ballsat.cover.branches cimport Branches
from ballsat.cover.double_ball cimport DoubleBall
from ballsat.cover.lookahead cimport Lookahead
from ballsat.cover.path cimport Path
from ballsat.cover.rules cimport Rules
from ballsat.cover.steps cimport Steps
from ballsat.cover.trial cimport Trial
from ballsat.cover.triples cimport Triples

cdef int NONE, AGAIN, MODEL, DEAD_END, EDGE, PACKING, PROBE, CSP, DISJOINT, GOLAY, PLAIN
cdef int MOVE, SHARE_ONE, SHARE_TWO
cdef double NEGLIGIBLE

@cython.final
cdef class BallSearch:
    cdef Index index
    cdef readonly Trail trail
    cdef Path path
    cdef Branches branches
    cdef Lookahead lookahead
    cdef Steps steps
    cdef Trial trial
    cdef readonly Triples triples
    cdef readonly Rules rules
    cdef readonly DoubleBall double_ball
    cdef bint paper, prune, alive, unfinished, is_parent
    cdef readonly bint probing, cut
    cdef int[::1] facts
    cdef long[::1] uses
    cdef long radius, depth, facts_size, exported, earlier_leaves
    cdef readonly long balls, nodes, leaves, node_depth
    cdef double span
    cdef readonly double done
    cpdef int run(self, long limit) except -1
    cpdef int step(self) except -9
    cdef void _enter(self)
    cdef inline bint _settle(self, int literal) noexcept nogil
    @cython.locals(rule=int)
    cdef int _examine(self) except -9
    @cython.locals(probe=int, pairs=long, forced=bint)
    cdef bint _branch_on_probe(self) except -1
    cdef inline double _need(self, int probe, long pairs) noexcept nogil
    cdef void _push_probe(self, int probe, int settle, long frame, long pairs)
    @cython.locals(frame=long, flips=long, need=double)
    cdef int _apply_rule(self) except -9
    @cython.locals(allowed=long)
    cdef bint _is_on_trial(self, int rule) except -1
    cdef int _after_trial(self) except -9
    cdef inline int _count(self, int rule, long depth) noexcept nogil
    cdef inline long _work(self) noexcept nogil
