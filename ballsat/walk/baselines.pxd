cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.index cimport Index
from ballsat.core.rng cimport Random
from ballsat.core.trail cimport Trail

cdef int MODIFYING, WALKING, FAILED, FOUND

@cython.final
cdef class Baseline:
    cdef Index index
    cdef Trail trail
    cdef Assignment current
    cdef Random random
    cdef signed char[::1] drawn
    cdef int[::1] order
    cdef bint modifies, walks
    cdef long stage, steps, tries, most_tries, flips, guesses
    cpdef int run(self, long limit) except -1
    cdef void _draw(self) noexcept nogil
    cdef void _modify(self) noexcept nogil
    cdef void _start_walk(self) noexcept nogil
    cdef void _walk(self) noexcept nogil
    cdef inline long _work(self) noexcept nogil
