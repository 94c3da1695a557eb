cimport cython

@cython.final
cdef class Bandit:
    cdef bint by_vsids, was_vsids
    cdef long period, length, conflicts, glue, stints
    cdef double last_mean, excess
    cdef void on_conflict(self, long glue) noexcept nogil
    @cython.locals(mean=double, rise=double, explores=bint)
    cdef void on_restart(self) noexcept nogil
