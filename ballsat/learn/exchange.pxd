cimport cython

from ballsat.learn.learner cimport Learner
from ballsat.learn.propagator cimport Propagator

cdef int MOST_GLUE, LONGEST, MOST_COST

@cython.final
cdef class Exchange:
    cdef Learner learner
    cdef Propagator state
    cdef int[::1] batch, others, names, numbers
    cdef long variables, size, reductions, scanned, units
    cdef readonly long imported
    cpdef attach(self, Learner learner, numbering, long variables)
    @cython.locals(fresh=bint)
    cpdef collect(self)
    @cython.locals(at=long)
    cpdef adopt(self, batch)
    cdef bint _is_useful(self, long clause) noexcept nogil
    cdef void _add(self, long start, long size, long glue)
    @cython.locals(literal=int)
    cdef void _export(self, int[::1] literals, long start, long size, long glue)
