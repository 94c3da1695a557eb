cimport cython

cdef unsigned long long WORD, ODD

@cython.final
cdef class Colours:
    cdef const int[::1] literals, starts
    @cython.locals(sums="unsigned long long[::1]", total=cython.ulonglong, own=cython.ulonglong)
    cpdef step(self, const unsigned long long[::1] colours)

cdef unsigned long long _mix(unsigned long long word) noexcept nogil
