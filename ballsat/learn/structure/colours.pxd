cimport cython

ctypedef const int[::1] Source

cdef unsigned long long WORD, ODD

@cython.locals(literals=Source, starts=Source)
@cython.locals(sums="unsigned long long[::1]", total=cython.ulonglong, own=cython.ulonglong)
cpdef refined(formula, const unsigned long long[::1] colours)

cdef unsigned long long _mix(unsigned long long word) noexcept nogil
