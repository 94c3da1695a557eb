cimport cython

from ballsat.learn.propagator cimport Propagator

cdef int NONE, OPEN, SATISFIED, ATTEMPTS

@cython.final
cdef class Lucky:
    cdef Propagator state
    cdef long effort, end, attempt, next
    cdef readonly bint failed
    @cython.locals(variable=long)
    cpdef int run(self, long limit) except -1
    cdef bint _try(self, int literal) except -1
