cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.learner cimport Learner
from ballsat.learn.lists cimport Lists
from ballsat.learn.propagator cimport Propagator
from ballsat.learn.extension cimport Extension
from ballsat.core.proof cimport Proof

cdef int NONE, SHORT, WIDE, SPARE, ELIMINATED

@cython.final
cdef class Database:
    cdef Learner learner
    cdef readonly object options
    cdef Propagator state
    cdef readonly Extension extension
    cdef Proof proof
    cdef Arena arena
    cdef Lists occurs
    cdef readonly int[::1] uses
    cdef int[::1] clause, newest, fate, ranks
    cdef readonly signed char[::1] touched
    cdef signed char[::1] mark
    cdef long next, size, propagated, copied, allowance, ceiling
    cdef readonly long work, eliminated, merged, subsumed, strengthened, gone
    cdef int proof_flags
    cdef list aside
    cdef bint counting, merging
    cdef readonly bint refuted
    cpdef open(self)
    cpdef bint fill(self, long limit) except -1
    @cython.locals(clause=long)
    cpdef readmit(self)
    @cython.locals(clause=long)
    cpdef close(self)
    cdef long add_variable(self) except -1
    cdef void _reserve(self)
    cdef void put(self, int literal) noexcept nogil
    @cython.locals(kept=long)
    cdef void add(self, int flags)
    cdef void add_unit(self, int literal)
    cdef void log(self, int first, int second, int third)
    cdef void connect(self, long clause)
    cdef bint is_live(self, long clause) noexcept nogil
    cdef void remove(self, long clause) noexcept nogil
    cdef void strengthen(self, long clause, int literal)
    cdef bint _lift(self, long clause) except -1
    cdef bint can_copy(self, long clause) noexcept nogil
    cdef bint is_spent(self) noexcept nogil
    cdef int representative(self, int literal) noexcept nogil
    cdef bint is_active(self, long variable) noexcept nogil
    cdef bint precedes(self, long variable, long other) noexcept nogil
    cdef void merge(self, int one, int other)
    @cython.locals(busier=bint)
    cdef int equate(self, int one, int other) except -2
    cdef void substitute(self, int replaced)
    cdef void retire(self, int variable) noexcept nogil
    cdef bint _is_stale(self, long clause) noexcept nogil
    cdef bint _has_value(self, long clause) noexcept nogil
    @cython.locals(useless=bint)
    cdef void _rewrite(self, long clause, int flags)
    @cython.locals(kept=long)
    cdef long live(self, long literal) noexcept nogil
    cdef int occurrence(self, long literal, long i) noexcept nogil
    cdef void set_marks(self, long clause, int mark) noexcept nogil
    cdef int partner(self, long clause, int literal) noexcept nogil
    cpdef propagate(self)
    cdef void _apply(self, int unit, long longest)
