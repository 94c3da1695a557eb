cimport cython

from ballsat.core.store cimport Store
from ballsat.learn.extension cimport Extension
from ballsat.learn.learner cimport Learner

cdef int OPEN

@cython.final
cdef class Engine:
    cdef readonly Learner learner
    cdef readonly Extension extension
    cdef readonly object options, seed, inprocessor
    cdef public object numbering
    cdef object round
    cdef list units
    cdef readonly long rounds, simplifying_work, assumed_at, effort
    cdef public long size, due
    cdef long added_stride, pause
    cdef bint is_final
    cpdef bint catch_up(self, Store store, long first) except -1
    @cython.locals(literal=long)
    cpdef freeze(self, list literals)
    cpdef assume(self, list literals)
    cpdef postpone(self, long work)
    cpdef int run(self, long limit) except -1
    cdef void _add(self, int[::1] literals, long start, long end)
    cdef inline void _end_round(self)
