cimport cython

cdef unsigned long long MULTIPLIER, INCREMENT, WORD

@cython.final
cdef class Random:
    cdef unsigned long long state
    cdef long below(self, unsigned long long bound) noexcept nogil
