cimport cython

@cython.final
cdef class Extension:
    cdef int[::1] stack
    cdef signed char[::1] value
    cdef long top
    cdef void push(self, int witness, int[::1] literals, long start, long size)
