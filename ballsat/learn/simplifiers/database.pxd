cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.lists cimport Lists
from ballsat.core.proof cimport Proof

cdef int DEAD, HEADER, SHORT

@cython.final
cdef class Database:
    cdef Proof proof
    cdef Arena arena
    cdef Lists occurs
    cdef readonly int[::1] uses
    cdef int[::1] units, clause
    cdef readonly signed char[::1] touched
    cdef signed char[::1] value, mark
    cdef long size, assigned, propagated
    cdef readonly long variables, work
    cdef readonly bint refuted
    cdef void _load(self, int[::1] literals, int[::1] starts)
    cdef void reserve(self, long variables)
    cdef void put(self, int literal) noexcept nogil
    @cython.locals(kept=long)
    cdef void add(self, bint logged)
    cdef bint is_live(self, long clause) noexcept nogil
    cdef void remove(self, long clause) noexcept nogil
    cdef void strengthen(self, long clause, int literal, bint logged)
    @cython.locals(kept=long)
    cdef long live(self, long literal) noexcept nogil
    cdef int occurrence(self, long literal, long i) noexcept nogil
    cdef void set_marks(self, long clause, int mark) noexcept nogil
    cdef int partner(self, long clause, int literal) noexcept nogil
    cpdef propagate(self)
    cdef void _apply(self, int unit, long longest)
    cdef _export(self, int[::1] literals, int[::1] starts)
