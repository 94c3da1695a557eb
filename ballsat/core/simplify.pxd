cimport cython

from ballsat.core.index cimport Index
from ballsat.core.proof cimport Proof

@cython.final
cdef class Simplifier:
    cdef Index index
    cdef Proof proof
    cdef signed char[::1] value, dropped
    cdef int[::1] open, uses, queue, table, mark
    cdef int head
    cdef readonly int size
    cdef inline void _fix(self, int literal) noexcept nogil
    cdef inline void _fix_if_pure(self, int literal) noexcept nogil
    cdef bint _force(self, int clause)
    cdef bint _propagate(self, bint pure)
    cdef void _drop(self, int clause, bint pure) noexcept nogil
    cdef void _log_changes(self)
    cdef void _log(self, bint deletion, long start, long end)
    @cython.locals(slots=long, slot=long, digest=long, mixed=long, literal=long, room=long, rarest=long)
    cdef void _drop_duplicates(self)
    cdef bint _equals(self, int other, int marked) noexcept nogil
