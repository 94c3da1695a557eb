cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.propagator cimport Propagator
from ballsat.core.proof cimport Proof

cdef int RANKS

@cython.final
cdef class Reduction:
    cdef Propagator state
    cdef Arena arena
    cdef Proof proof
    cdef int[::1] histogram
    cdef long lasting, safe_glue
    cdef long learnt, irredundant, forgotten, collected, collections, units_logged
    cdef public bint deletes_given
    cdef public Proof postponed
    @cython.locals(candidates=long, room=long, kept=long, uses=long)
    cdef void forget(self, long spared, bint keeps_core) noexcept nogil
    @cython.locals(is_live=bint)
    cdef inline bint _is_candidate(self, long clause) noexcept nogil
    cdef inline long _rank(self, long clause) noexcept nogil
    cdef void collect(self)
    @cython.locals(free=long, flags=int, value=int)
    cdef long _move(self, long clause, long to) except -1
    cdef void rewatch(self)
    cdef void _log_units(self)
    cdef void _log_change(self, long clause, bint shortened)
