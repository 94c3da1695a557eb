cimport cython

from ballsat.core.trail cimport Trail

cdef int TRUE, VARIABLES, PAIRS, TRIPLES, WIDE, FRAME

@cython.final
cdef class Residual:
    cdef Trail trail
    cdef signed char[::1] state
    cdef int[::1] frames, variables, pairs, triples, wide
    cdef long work, size, top
    cdef long variables_start, pairs_start, triples_start, wide_start
    cdef long variables_end, pairs_end, triples_end, wide_end
    cdef long pairs_out, triples_out, wide_out
    cdef void _load(self, const int[::1] literals, const int[::1] starts) noexcept nogil
    cdef void pop_to(self, long top) noexcept nogil
    cdef long footprint(self, long frame) noexcept nogil
    cdef bint is_empty(self) noexcept nogil
    @cython.locals(out=long)
    cdef bint reduce(self, bint in_place) except -1
    cdef void _reserve(self, long top)
    @cython.locals(out=long, total=int)
    cdef bint _reduce_pairs(self) noexcept nogil
    @cython.locals(out=long, pairs_out=long, total=int, state_a=int, state_b=int, state_c=int)
    cdef bint _reduce_triples(self) noexcept nogil
    @cython.locals(i=long, out=long, last=long, end=long, width=long, states=int)
    cdef bint _reduce_wide(self) noexcept nogil
    cdef bint _keep_short(self, long start, long width) noexcept nogil
