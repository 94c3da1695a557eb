cimport cython

from ballsat.learn.propagator cimport Propagator

cdef int NONE

@cython.locals(literal=long, attempt=long, i=long)
cpdef bint try_luck(Propagator state, long limit) except -1
cdef bint _holds(Propagator state, int literal) except -1
