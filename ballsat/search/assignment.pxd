cimport cython

from ballsat.search.index cimport Index

@cython.final
cdef class Assignment:
    cdef Index index
    cdef signed char[::1] holds
    cdef const signed char[::1] target
    cdef int[::1] support, violated, place
    cdef readonly int size
    cdef readonly long work
    cdef void flip(self, int literal) noexcept nogil
    cdef inline void _violate(self, int clause) noexcept nogil
