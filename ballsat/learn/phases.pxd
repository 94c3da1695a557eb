cimport cython

from ballsat.learn.propagator cimport Propagator

@cython.final
cdef class Phases:
    cdef Propagator state
    cdef signed char[::1] saved, original, target, best, walked, forced
    cdef long interval, due, target_size, best_size, rephased
    cdef void reserve(self, long variables)
    cdef void prefer(self, int literal) noexcept nogil
    cdef int literal(self, int variable, bint stable) noexcept nogil
    cdef void save(self, int[::1] trail, long start, long end, signed char[::1] saved) noexcept nogil
    cdef void on_conflict(self) noexcept nogil
    cdef void rephase(self, long conflicts)
