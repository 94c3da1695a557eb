cimport cython

from ballsat.core.index cimport Index
from ballsat.core.trail cimport Trail

cdef int NONE, MODEL, DEAD_END, PACKING, SHORT, SHARE_TWO, SHARE_ONE, CSP, DISJOINT, K_WAY

@cython.final
cdef class Rules:
    cdef Index index
    cdef Trail trail
    cdef bint paper, prune
    cdef int[::1] branches, free, owner
    cdef readonly int[::1] triples
    cdef long[::1] seen
    cdef long stamp, work
    cdef int size, shortest, packed
    cdef readonly int m
    cdef int choose(self) noexcept nogil
    @cython.locals(overlaps=long, conflicts=long, most=long)
    cdef void _survey(self) noexcept nogil
    cdef int _intersecting(self) noexcept nogil
    cdef int _share_two(self) noexcept nogil
    cdef int _share_one(self) noexcept nogil
    cdef inline void _branch(self, int settle, int first, int second) noexcept nogil
    @cython.locals(end=long)
    cdef inline int _load(self, int clause, int offset) noexcept nogil
    cdef int _align(self) noexcept nogil
