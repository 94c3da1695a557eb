cimport cython

cdef long LARGEST

@cython.final
cdef class Stream:
    cdef int[::1] steps
    cdef long size, taken, variables

@cython.final
cdef class Proof:
    cdef readonly bint enabled
    cdef readonly long variables
    cdef readonly int[::1] names
    cdef Stream stream
    @cython.locals(view=Proof)
    cpdef Proof view(self, names)
    cpdef reserve(self, long variables)
    @cython.locals(literals="int[::1]", starts="int[::1]", clause=long, size=long)
    cpdef write_all(self, bint deletion, clauses)
    cdef void hand_over(self, Proof other, long words)
    cdef void begin(self, bint deletion, long most)
    @cython.locals(number=int)
    cdef void put(self, int literal) noexcept nogil
    cdef void end(self) noexcept nogil
    cdef void add(self, int[::1] literals, long start, long size)
    cdef void delete(self, int[::1] literals, long start, long size)
    cdef void write(self, bint deletion, int[::1] literals, long start, long size)
    cdef void unit(self, int literal)
    cdef void _push(self, int word) noexcept nogil
