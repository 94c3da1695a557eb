cimport cython

from ballsat.cover.residual cimport Residual
from ballsat.cover.weights cimport Weights

ctypedef unsigned long long Mask

cdef Mask ONE, EVEN, ALL, DE_BRUIJN

@cython.final
cdef class Probes:
    cdef Residual residual
    cdef Weights weights
    cdef Mask[::1] false
    cdef double[::1] scores
    cdef int[::1] bit_index
    cdef Mask alive, checksum
    cdef bint moved
    cdef long work
    cdef int literal(self, int probe) noexcept nogil
    cdef int lowest(self, Mask mask) noexcept nogil
    cdef void start(self) noexcept nogil
    @cython.locals(conflicts=Mask, checksum=Mask, literal=long)
    cdef Mask sweep(self) noexcept nogil
    @cython.locals(a=long, b=long, c=long)
    cdef inline void _sweep_triples(self, long first, long end) noexcept nogil
    cdef inline void _imply(self, long a, long b) noexcept nogil
    @cython.locals(opposites=Mask)
    cdef void fail(self, Mask failed) noexcept nogil
    @cython.locals(mask=Mask)
    cdef void score(self) noexcept nogil
