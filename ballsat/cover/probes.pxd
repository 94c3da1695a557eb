cimport cython

from ballsat.cover.residual cimport Residual
from ballsat.cover.weights cimport Weights

ctypedef unsigned long long Mask

cdef Mask ONE, EVEN, ALL, DE_BRUIJN
cdef int NONE, HEAD_START

@cython.final
cdef class Probes:
    cdef Residual residual
    cdef Weights weights
    cdef Mask[::1] false
    cdef int[::1] first, others, ends, queue, queued, found, bit_index
    cdef double[::1] scores
    cdef Mask alive, doomed, flipping
    cdef long never, wrap, head, tail, work
    cdef int literal(self, int probe) noexcept nogil
    cdef int lowest(self, Mask mask) noexcept nogil
    @cython.locals(a=long, b=long, literal=long, tail=long)
    cdef void start(self) noexcept nogil
    @cython.locals(mask=Mask, literal=long, start=long, end=long, a=long, b=long)
    cdef Mask propagate(self) noexcept nogil
    cdef void retire(self, int probe) noexcept nogil
    @cython.locals(lone=Mask, mask=Mask, both=Mask, literal=long)
    cdef long find_forced(self) noexcept nogil
    @cython.locals(size=long)
    cdef long find_implied(self, int probe) noexcept nogil
    @cython.locals(mask=Mask)
    cdef void score(self) noexcept nogil
    @cython.locals(literal=long, a=long, b=long, c=long)
    cdef void _list_clauses(self) noexcept nogil
    @cython.locals(end=long)
    cdef inline void _list(self, long literal, long a, long b) noexcept nogil
    cdef inline void _falsify(self, long literal, Mask mask) noexcept nogil
