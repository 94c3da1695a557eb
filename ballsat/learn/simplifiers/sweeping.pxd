cimport cython

from ballsat.core.rng cimport Random
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.arena cimport Arena
from ballsat.learn.propagator cimport Propagator
from ballsat.learn.simplifiers.congruence cimport Congruence
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, OPEN, REFUTED, SATISFIED, HEADER, FIRST_REACH, LAST_REACH, PATIENCE

@cython.final
cdef class Sweeping:
    cdef Database database
    cdef Arena arena
    cdef Propagator small
    cdef Analysis analysis
    cdef Random random
    cdef int[::1] names, candidates, local, urgent
    cdef signed char[::1] waiting
    cdef long reach, next, noted, urgent_size, size, count, lemmas, conflicts
    cdef readonly long swept
    @cython.locals(centre=long)
    cpdef bint run(self, Congruence congruence, long limit) except -1
    @cython.locals(i=long)
    cdef void _sweep(self, int centre)
    cdef void _note_changes(self) noexcept nogil
    @cython.locals(done=long, literal=long, i=long)
    cdef void _gather(self, int centre)
    @cython.locals(room=long, first=long, i=long)
    cdef inline void _load(self, long clause, long done)
    cdef int _find_twin(self) except -2
    @cython.locals(variable=long)
    cdef int _solve(self, int first, int second) except -1
    cdef void _learn(self, int conflict)
    @cython.locals(kept=long)
    cdef void _strike_out(self) noexcept nogil
    cdef void _log_lemmas(self)
    cdef inline int _outer(self, int literal) noexcept nogil
