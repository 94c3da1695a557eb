cimport cython

from ballsat.core.index cimport Index

@cython.final
cdef class Assignment:
    cdef Index index
    cdef signed char[::1] holds
    cdef const signed char[::1] target
    cdef int[::1] support, violated, place, repaired
    cdef readonly long size
    cdef readonly long work
    @cython.locals(count=long)
    cdef void flip(self, int literal) noexcept nogil
    cdef inline void _list_if_violated(self, int clause) noexcept nogil
