cimport cython

@cython.final
cdef class Arena:
    cdef int[::1] words
    cdef long top
    @cython.locals(first=long)
    cdef int add(self, int[::1] literals, long start, long size, int flags) except -1
    @cython.locals(size=long, uses=long)
    cdef long cost(self, long clause) noexcept nogil
    @cython.locals(places="int[::1]", count=long)
    cdef places(self, long clause)
    @cython.locals(clauses="int[::1]", literals="int[::1]", size=long, clause=long)
    cdef formula(self, places, long variables)
