cimport cython

cdef long LARGEST

@cython.final
cdef class Proof:
    cdef readonly bint enabled
    cdef const int[::1] names
    cdef int[::1] steps
    cdef long fresh, stride, size, largest
    cdef void begin(self, bint deletion, long most)
    @cython.locals(extra=long, number=long)
    cdef void put(self, int literal) noexcept nogil
    cdef void end(self) noexcept nogil
    cdef void write(self, bint deletion, int[::1] literals, long start, long size)
    cdef void unit(self, int literal)
