cimport cython

cdef int COLUMNS, NEWLINE, SPACE, MINUS, ZERO, ADD, DELETE, VALUE

@cython.final
cdef class Numerals:
    cdef const int[::1] source
    cdef signed char[::1] bytes
    cdef long size, column
    @cython.locals(code=long)
    cpdef binary_drat(self, steps)
    cdef inline void _put(self, int byte) noexcept nogil
    @cython.locals(width=long)
    cdef inline long _width(self, int number) noexcept nogil
    @cython.locals(first=long)
    cdef inline void _put_decimal(self, int number) noexcept nogil
