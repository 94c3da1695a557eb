cimport cython

from ballsat.core.rng cimport Random
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.arena cimport Arena
from ballsat.learn.propagator cimport Propagator
from ballsat.learn.vmtf cimport Vmtf
from ballsat.learn.simplifiers.database cimport Database

cdef int NONE, OPEN, REFUTED, SATISFIED

@cython.final
cdef class Window:
    cdef Database database
    cdef Arena arena
    cdef Propagator small
    cdef Analysis analysis
    cdef Vmtf vmtf
    cdef Random random
    cdef int[::1] names, local, suspects
    cdef signed char[::1] seen
    cdef long size, conflicts, most_conflicts, count
    cdef readonly long swept
    cdef bint refuted, started
    cpdef reserve(self, long variables)
    cdef void begin(self, int centre)
    cdef void enter(self, int variable) noexcept nogil
    @cython.locals(kept=long, useless=bint, collapsed=bint, flags=int, literal=int, i=long)
    cdef void load(self, long clause)
    cdef void suspect(self, int literal) noexcept nogil
    cdef int find_twin(self) except -2
    cdef bint conclude(self, int twin) except -1
    cdef int solve(self, int first, int second) except -1
    cdef int _search(self, int first, int second) except -1
    cdef void _learn(self, int conflict)
    cdef inline void _backtrack(self, long depth) noexcept nogil
    cdef void _log_lemmas(self, bint deletion)
    cdef int _outer(self, int literal) noexcept nogil
