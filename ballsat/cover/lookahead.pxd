cimport cython

from ballsat.core.trail cimport Trail
from ballsat.cover.path cimport Path
from ballsat.cover.probes cimport Mask, Probes
from ballsat.cover.residual cimport Residual
from ballsat.cover.weights cimport Weights

cdef int NONE, AGAIN, DEAD_END, MODEL, PROBE, STALE, WARM_UP, ALL_KEPT
cdef Mask ONE

@cython.final
cdef class Lookahead:
    cdef Trail trail
    cdef Path path
    cdef Residual residual
    cdef Weights weights
    cdef Probes probes
    cdef long failed, cold
    cdef int look(self, long kept) except -9
    @cython.locals(best=int, most=double)
    cdef int best(self, bint flipping) noexcept nogil
    cdef int flips(self, int probe) noexcept nogil
    cdef double portion(self, int probe) noexcept nogil
    cdef void advise(self) noexcept nogil
    cdef long keep(self, long kept) except -1
    cdef void restart(self) noexcept nogil
    cdef void resume(self, long frame) noexcept nogil
    cdef long work(self) noexcept nogil
    cdef inline double _merit(self, int probe) noexcept nogil
    @cython.locals(conflicts=Mask)
    cdef bint _fix_failed(self) except -1
    cdef bint _fix_forced(self) except -1
