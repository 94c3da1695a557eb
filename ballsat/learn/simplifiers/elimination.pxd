cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE

@cython.final
cdef class Elimination:
    cdef Database database
    cdef Arena arena
    cdef int[::1] queue, learnt, halves
    cdef long next, slack, most_pairs, longest, most_grown, most_learnt, spare_literals
    cdef bint gated, lengthens
    @cython.locals(clause=long, end=long)
    cdef void _count_learnt(self)
    cpdef bint run(self, long limit) except -1
    cdef void _try(self, int pivot)
    cdef bint _find_and(self, int output) noexcept nogil
    cdef void _mark_inputs(self, int output, int mark) noexcept nogil
    cdef bint _closes_gate(self, long clause, int output) noexcept nogil
    @cython.locals(halves=long, k=long)
    cdef bint _find_choice(self, int output) noexcept nogil
    @cython.locals(negated=int)
    cdef inline int _shared_condition(self, long clause) noexcept nogil
    cdef bint _resolve_all(self, int pivot, long most, bint adding) except -1
    cdef inline bint _resolve(self, long marked, long other, int pivot) noexcept nogil
    @cython.locals(total=long)
    cdef long _literals(self, int literal) noexcept nogil
    @cython.locals(size=long, longer=long)
    cdef inline bint _fits(self, long first, long second) noexcept nogil
    cdef void _remove(self, int witness)
