cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, MOST_CLAUSES, UNPEELED, NO_GATE, WAITING, DOUBTFUL, GUESSES

@cython.final
cdef class Circuit:
    cdef Database database
    cdef Arena arena
    cdef int[::1] definition, left, waiting, doubtful, found
    cdef readonly int[::1] order
    cdef signed char[::1] queued
    cdef long head, waits, doubts, size, forced, last
    cdef readonly long variables, gates, peeled, clauses
    @cython.locals(stuck=bint, constraint=int)
    cpdef bint run(self, long limit) except -1
    cdef bint _force(self) noexcept nogil
    cdef inline void _wake(self, long variable) noexcept nogil
    @cython.locals(first=bint, one=int, other=int)
    cdef int _examine(self, int variable) noexcept nogil
    cdef inline void _collect(self, int literal) noexcept nogil
    cdef inline bint _clashes(self, long clause, int pivot) noexcept nogil
    @cython.locals(covered=long, whole=long)
    cdef inline bint _is_total(self, int constraint) noexcept nogil
    cdef void _peel(self, int gate, int constraint) noexcept nogil
