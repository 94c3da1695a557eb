cimport cython

cdef int FALSE, TRUE, VARIABLES, PAIRS, TRIPLES, WIDE, FRAME

@cython.final
cdef class Residual:
    cdef signed char[::1] state
    cdef int[::1] trail, frames, variables, pairs, triples, wide
    cdef long assigned, work, size, top
    cdef long variables_start, pairs_start, triples_start, wide_start
    cdef long variables_end, pairs_end, triples_end, wide_end
    cdef long pairs_out, triples_out, wide_out
    cdef bint holds(self, int literal) noexcept nogil
    cdef bint assign(self, int literal) noexcept nogil
    cdef void backtrack(self, long assigned) noexcept nogil
    cdef void pop_to(self, long top) noexcept nogil
    cdef long footprint(self) noexcept nogil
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
