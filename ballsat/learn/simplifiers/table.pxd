cimport cython

from ballsat.learn.arena cimport Arena

cdef int NONE, HEADER

@cython.final
cdef class Table:
    cdef Arena arena
    cdef int[::1] slots
    cdef long count
    @cython.locals(slot=long)
    cdef int find(self, int[::1] literals, long size) noexcept nogil
    cdef void insert(self, long clause)
    @cython.locals(old="int[::1]", slot=long)
    cdef void _double(self)
    @cython.locals(slot=long)
    cdef inline void _place(self, long code, long clause) noexcept nogil
    @cython.locals(total=long, mixed=long)
    cdef inline long _hash(self, int[::1] literals, long start, long size) noexcept nogil
    @cython.locals(shared=long)
    cdef inline bint _equals(self, long clause, int[::1] literals, long size) noexcept nogil
