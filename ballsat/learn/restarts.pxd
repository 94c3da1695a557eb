cimport cython

@cython.final
cdef class Restarts:
    cdef bint stable, alternates
    cdef long stability
    cdef double recent, usual, margin
    cdef long interval, conflicts, samples, since_restart, turns, first_turn, turn_ends, luby_count, luby
    cdef void on_conflict(self, long glue) noexcept nogil
    cdef bint is_due(self, long work) noexcept nogil
    cdef void _switch(self, long work) noexcept nogil
