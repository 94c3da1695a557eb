cimport cython

from ballsat.repair.packing cimport Packing
from ballsat.repair.rows cimport Rows

cdef int NONE, OPEN, REFUTED, SATISFIED, STEPS, ROOT_PATIENCE, PATIENCE
cdef double GAIN, SLACK

@cython.final
cdef class Branching:
    cdef readonly Rows rows
    cdef Packing packing
    cdef double[::1] rounded
    cdef int[::1] levels
    cdef readonly list flips
    cdef readonly long nodes, lower, depth
    cdef public long upper
    cdef long own_work, patience, target, attempts, spent, rounded_size
    cdef double best_bound
    cdef bint fresh
    cpdef int run(self, long limit) except -1
    cdef void _enter(self, long patience) noexcept nogil
    @cython.locals(whole=long)
    cdef int _step(self) except -1
    cdef void _fix_by_cost(self, double bound) noexcept nogil
    @cython.locals(repaired=bint)
    cdef bint _round(self, double most) except -1
    cdef inline void _flip(self, long column) noexcept nogil
    cdef inline bint _satisfied(self, long row) noexcept nogil
    @cython.locals(best=int, most=double)
    cdef int _likeliest(self, long row) noexcept nogil
    @cython.locals(best=int, most=double)
    cdef void _branch(self) noexcept nogil
    cdef void _aim(self) noexcept nogil
    cdef bint _backtrack(self) noexcept nogil
    cdef inline long _work(self) noexcept nogil
