cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.congruence cimport Congruence
from ballsat.learn.simplifiers.database cimport Database
from ballsat.learn.simplifiers.window cimport Window

cdef int NONE, SATISFIED

@cython.final
cdef class Sweeping:
    cdef Database database
    cdef Arena arena
    cdef Window window
    cdef int[::1] urgent
    cdef signed char[::1] waiting
    cdef long reach, noted, urgent_size
    cdef readonly long next
    @cython.locals(centre=long)
    cpdef bint run(self, Congruence congruence, long limit) except -1
    cdef void _note_changes(self) noexcept nogil
    @cython.locals(done=long, literal=long, i=long)
    cdef void _gather(self, int centre)
    @cython.locals(room=long)
    cdef inline void _load(self, long clause, long done)
    cdef int _find_twin(self) except -2
