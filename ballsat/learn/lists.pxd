cimport cython

@cython.final
cdef class Lists:
    cdef int[::1] heads, items
    cdef long count, top
    cdef void reserve(self, long count)
    cdef void expect(self, long i, int items) noexcept nogil
    cdef void lay_out(self, int slack)
    cdef int push(self, long i, int item) except -1
    cdef int push_watch(self, long i, int blocker, int clause) except -1
    cdef int _move(self, long i) except -1
