cimport cython

from ballsat.core.trail cimport Trail

@cython.final
cdef class Units:
    cdef Trail trail
    cdef const int[::1] literals
    cdef readonly object values
    cdef readonly bint refuted
    cdef long _assume(self, literals)
