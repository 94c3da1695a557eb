cimport cython

cdef long MAX_VARIABLE

@cython.final
cdef class Store:
    cdef int[::1] literals, starts
    cdef const unsigned char[::1] truth
    cdef public long variables
    cdef readonly long clauses
    @cython.locals(size=long, variables=long, number=long)
    cpdef bint add(self, list clause, bint negated=*) except -1
    @cython.locals(i=long)
    cpdef list clause(self, long index)
    @cython.locals(place=long)
    cdef bint _holds(self) noexcept nogil
    cdef void _reserve(self, long literals, long clauses)
