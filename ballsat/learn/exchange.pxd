cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.learner cimport Learner
from ballsat.learn.propagator cimport Propagator

cdef int NONE

@cython.final
cdef class Exchange:
    cdef Learner learner
    cdef Propagator state
    cdef Arena arena
    cdef object names, numbers
    cdef int[::1] literals
    cdef long units, collections, scanned
    @cython.locals(starts="int[::1]", flags="int[::1]", adopted=long, clause=long, size=long)
    cpdef long adopt(self, lemmas) except -1
    cdef bint _is_present(self, long start, long end) noexcept nogil
