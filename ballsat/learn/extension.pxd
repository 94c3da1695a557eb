cimport cython

from ballsat.learn.learner cimport Learner

cdef int PRESENT, REMOVED, RECALLED

@cython.final
cdef class Extension:
    cdef int[::1] stack
    cdef signed char[::1] frozen, presence, values
    cdef readonly long top
    cdef long renamed
    cdef readonly bint is_reversible, has_recalls
    cdef void reserve(self, long variables)
    cdef void push(self, int witness, int[::1] literals, long start, long size)
    cdef void recall(self, long variable) noexcept nogil
    @cython.locals(start=long, end=long, kept=long)
    cdef void restore(self, Learner learner)
    @cython.locals(is_satisfied=bint, literal=int)
    cpdef extend(self, model)
