cimport cython

cdef long MAX_VARIABLE, DENSE_FLOOR, DENSE_RATIO

@cython.final
cdef class Store:
    cdef int[::1] literals, starts
    cdef signed char[::1] marks
    cdef const unsigned char[::1] truth
    cdef public long variables
    cdef readonly long clauses
    cpdef bint is_sparse(self) noexcept
    @cython.locals(size=long, variables=long, literal=long)
    cpdef bint add(self, list clause, bint negated=*) except -1
    @cython.locals(clauses=long, variables=long, done=bint)
    cpdef bint add_all(self, list rows) except -1
    cpdef list declare(self, list items)
    cpdef list clause(self, long index)
    @cython.locals(literal=long)
    cpdef bint holds(self, model, list assumed) except -1
    @cython.locals(i=long)
    cpdef list numbers(self, model)
    @cython.locals(place=long)
    cdef bint _holds(self) noexcept nogil
    @cython.locals(i=long, literal=long, unique=list)
    cdef list _unique(self, long start, long end, bint is_clause)
    cdef list _unique_by_hash(self, long start, long end, bint is_clause)
    cdef void _reserve(self, long literals, long clauses)

@cython.locals(number=long)
cdef long _literal(item) except -2
