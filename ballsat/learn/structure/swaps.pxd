cimport cython

from ballsat.core.index cimport Index
from ballsat.core.proof cimport Proof

cdef int NONE, TRUE, WORD

@cython.final
cdef class Swaps:
    cdef Index index
    cdef Proof proof
    cdef const signed char[::1] values
    cdef const int[::1] moved, images
    cdef int[::1] names, former, touched, stamps, lemma
    cdef signed char[::1] ours
    cdef int variables, switch, count, swaps
    cdef readonly long work
    cdef long reported
    cdef int _unused(self) except -1
    cdef long _take(self, list clause) except -1
    cdef inline int _name(self, int literal, bint former) noexcept nogil
    @cython.locals(literal=int, sign=int)
    cdef void _define(self, bint deletion, list ordering)
    @cython.locals(literal=int)
    cdef void _collect(self) noexcept nogil
    cdef bint _is_satisfied(self, int clause) noexcept nogil
    cdef void _carry(self, bint lemma, long start, long end)
    cdef void _write(self, bint deletion, bint lemma, bint former, long start, long end, int lead)
    cdef void _short(self, bint deletion, int first, int second, int third)
