cimport cython

cdef long MAX_VARIABLE, DENSE_FLOOR, DENSE_RATIO

@cython.final
cdef class Store:
    cdef int[::1] literals, starts
    cdef const unsigned char[::1] truth, last_truth
    cdef readonly long clauses, largest, variables
    cdef long kept, numbered
    cdef readonly list names
    cdef list last_listed
    cdef dict numbers
    @cython.locals(size=long, largest=long, literal=long)
    cpdef bint add(self, list clause, bint negated=*) except -1
    @cython.locals(clauses=long, largest=long, done=bint)
    cpdef bint add_all(self, list rows) except -1
    @cython.locals(i=long, start=long, end=long)
    cpdef list declare(self, list items)
    cpdef list written(self, list literals)
    @cython.locals(i=long)
    cpdef list listed(self, values)
    cdef long _inward(self, long literal) except -1
    @cython.locals(variable=long)
    cdef long _outward(self, long literal) except 0
    cdef void _reserve(self, long literals, long clauses)

@cython.locals(number=long)
cdef long _literal(item) except -2
