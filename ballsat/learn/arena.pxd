cimport cython

@cython.final
cdef class Arena:
    cdef int[::1] words
    cdef long top
    @cython.locals(first=long)
    cdef int add(self, int[::1] literals, long start, long size, int flags) except -1
    @cython.locals(size=long, uses=long)
    cdef long cost(self, long clause) noexcept nogil
    @cython.locals(literals="int[::1]", starts="int[::1]", size=long, count=long, end=long)
    cdef formula(self, long clause, long variables)
