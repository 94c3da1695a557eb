cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.index cimport Index
from ballsat.core.rng cimport Random
from ballsat.core.trail cimport Trail

@cython.final
cdef class Schoening:
    cdef Index index
    cdef Assignment current
    cdef Random random
    cdef long drawn, steps, tries, most_tries, flips
    cdef inline long _work(self) noexcept nogil
    cpdef int run(self, long limit) except -1

@cython.final
cdef class PPZ:
    cdef Trail trail
    cdef Random random
    cdef int[::1] order
    cdef long drawn, guesses, tries, most_tries
    cdef bint alive
    cpdef int run(self, long limit) except -1
    cdef inline long _work(self) noexcept nogil
