cimport cython

from ballsat.core.index cimport Index
from ballsat.core.simplify cimport Simplifier

@cython.final
cdef class Components:
    cdef Index index
    cdef Simplifier simplifier
    cdef int[::1] parent, anchor, weight, part, number, members, literals, starts
    cdef long count
    @cython.locals(size=long, i=long)
    cpdef list parts(self)
    cdef void _unite(self)
    cdef inline int _root(self, int variable) noexcept nogil
    @cython.locals(clauses=long)
    cdef _extract(self, int label, int variables, long size)
