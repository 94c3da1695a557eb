cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.circuit cimport Circuit
from ballsat.learn.simplifiers.database cimport Database
from ballsat.learn.simplifiers.simulation cimport Simulation
from ballsat.learn.simplifiers.window cimport Window

cdef int NONE, SATISFIED, LARGEST, LOOKALIKES, FANOUT
cdef long REWARD

@cython.final
cdef class Fraig:
    cdef Simulation simulation
    cdef Circuit circuit
    cdef Window window
    cdef Database database
    cdef Arena arena
    cdef int[::1] shapes
    cdef long budget, ration, place, reach
    cdef bint changed
    cpdef bint run(self, long limit) except -1
    @cython.locals(suspect=bint)
    cdef bint _merge_alike(self, int gate) except -1
    @cython.locals(shape=long, slot=long, clause=long)
    cdef int _same_shape(self, int gate) noexcept nogil
    @cython.locals(total=long, mixed=long, literal=long)
    cdef inline long _hash(self, long clause, int gate) noexcept nogil
    cdef inline int _lookalike(self, int gate) noexcept nogil
    @cython.locals(constant=bint, reach=long)
    cdef void _sweep(self, int gate)
    @cython.locals(done=long)
    cdef bint _gather_cones(self, int gate, long lookalikes, long reach) except -1
    @cython.locals(done=long, literal=long, i=long)
    cdef void _gather_sideways(self, int gate)
    cdef inline int _fed(self, long clause) noexcept nogil
    cdef inline void _define(self, int gate)
    cdef bint _decide(self, int gate) except -1
