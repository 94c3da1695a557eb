cimport cython

from ballsat.core.proof cimport Proof

cdef int NONE, WORD

@cython.final
cdef class Chain:
    cdef const int[::1] terms
    cdef int first
    cdef bint odd
    cdef int total(self) noexcept nogil

@cython.final
cdef class Sums:
    cdef Proof proof
    cdef dict products
    cdef int[::1] clause
    cdef const int[::1] scope
    cdef readonly long work
    @cython.locals(i=int, j=int, k=int, a=long, b=long, c=long, left=long, right=long)
    cpdef Chain add(self, Chain one, Chain other)
    cdef Chain _define(self, terms, bint odd)
    cdef void _links(self, bint deletion, Chain chain)
    @cython.locals(signs=int)
    cdef void _even(self, bint deletion, int a, int b, int c, int split)
    @cython.locals(values=int)
    cdef void _cases(self, bint deletion, int literal, int depth)
