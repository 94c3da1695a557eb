cimport cython

from ballsat.learn.arena cimport Arena

cdef int NONE, NEAR

@cython.final
cdef class Table:
    cdef Arena arena
    cdef int[::1] slots
    cdef long count, size, literals, home
    @cython.locals(slot=long, tries=long)
    cdef int find(self, int[::1] literals, long size) noexcept nogil
    cdef void insert(self, long clause)
    @cython.locals(old="int[::1]", slot=long)
    cdef void _double(self)
    @cython.locals(slot=long, tries=long)
    cdef inline void _place(self, long clause) noexcept nogil
    cdef inline long _next(self, long slot, long code, long tries) noexcept nogil
    @cython.locals(total=long, mixed=long, largest=long)
    cdef inline long _hash(self, int[::1] literals, long start, long size) noexcept nogil
    @cython.locals(shared=long)
    cdef inline bint _equals(self, long clause, int[::1] literals, long start, long size) noexcept nogil
