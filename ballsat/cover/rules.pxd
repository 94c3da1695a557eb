cimport cython

from ballsat.core.index cimport Index
from ballsat.core.trail cimport Trail

cdef int NONE, MODEL, DEAD_END, EDGE, PACKING, SHORT, SHARE_TWO, SHARE_ONE, CSP, DISJOINT, K_WAY

@cython.final
cdef class Rules:
    cdef Index index
    cdef Trail trail
    cdef bint paper, prune, overspent
    cdef int[::1] settle, first, second, free, owner
    cdef readonly int[::1] triples, packing
    cdef long[::1] seen
    cdef long stamp, work
    cdef int size, shortest
    cdef readonly int m, packed
    @cython.locals(rule=int)
    cdef int choose(self, bint packing) noexcept nogil
    cdef void discard(self) noexcept nogil
    cdef void k_way(self) noexcept nogil
    cdef int pack_triples(self, int most) noexcept nogil
    @cython.locals(width=int)
    cdef void branch_on_packing(self) noexcept nogil
    @cython.locals(packed=long)
    cdef long pack_short_clauses(self) noexcept nogil
    @cython.locals(packed=long, most=double, priority=double)
    cdef bint _survey(self, bint packing) noexcept nogil
    cdef inline bint _pack(self, long width) noexcept nogil
    @cython.locals(one=int, other=int, most=double, new=bint, literal=int)
    cdef int _intersecting(self) noexcept nogil
    cdef int _share_two(self) noexcept nogil
    cdef int _share_one(self) noexcept nogil
    cdef inline void _split(self, int width) noexcept nogil
    cdef inline void _branch(self, int settle, int first, int second) noexcept nogil
    @cython.locals(end=long)
    cdef inline int _load(self, int clause, int offset) noexcept nogil
    cdef int _align(self) noexcept nogil
