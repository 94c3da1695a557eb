cimport cython

from ballsat.cover.probes cimport Mask, Probes
from ballsat.cover.residual cimport Residual
from ballsat.cover.weights cimport Weights
from ballsat.core.proof cimport Proof

cdef int NONE, OPEN, REFUTED, SATISFIED, SWEEPS, AGAIN, MOST_KEPT, IMPLIED, LEMMA, BRANCH, LEVEL
cdef Mask EVEN, ONE

@cython.final
cdef class Lookahead:
    cdef Proof proof
    cdef Residual residual
    cdef Weights weights
    cdef Probes probes
    cdef signed char[::1] why
    cdef int[::1] levels, saved, facts
    cdef long depth, saved_size, facts_size, exported, nodes, failed
    cdef bint in_place
    @cython.locals(literal=int)
    cpdef begin(self, cube)
    cpdef int run(self, long limit) except -1
    cdef int _step(self) except -1
    @cython.locals(conflicts=Mask)
    cdef bint _fix_failed(self) except -1
    @cython.locals(lone=Mask, mask=Mask)
    cdef bint _fix_implied(self) except -1
    @cython.locals(best=int, most=double)
    cdef int _best_probe(self) noexcept nogil
    cdef void _branch(self, int best)
    cdef bint _backtrack(self) except -1
    cdef inline int _kept(self) noexcept nogil
    cdef void _undo(self, long assigned, int decision)
    cdef bint _learn(self, int literal) except -1
    cdef inline void _log(self, bint deletion, int literal, int other)
    cdef inline long _work(self) noexcept nogil
