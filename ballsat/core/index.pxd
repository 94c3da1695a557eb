cimport cython

@cython.final
cdef class Index:
    cdef readonly object formula
    cdef readonly int variables, clauses, width
    cdef const int[::1] literals, starts
    cdef readonly int[::1] first, occurs
