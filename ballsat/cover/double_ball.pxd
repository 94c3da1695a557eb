cimport cython

from ballsat.core.index cimport Index
from ballsat.cover.rules cimport Rules
from ballsat.core.trail cimport Trail

cdef int NONE, MODEL, DEAD_END, DOUBLE_BALL, CALL, WAITING, ENTERED

@cython.final
cdef class DoubleBall:
    cdef Index index
    cdef Trail trail
    cdef int[::1] slot, calls, triples
    cdef object words
    cdef long top, surplus
    cdef readonly long m, s, t, depth, radius
    cdef long work
    cdef readonly bint active
    cdef start(self, Rules rules)
    cdef int step(self) except -9
    cdef int _double_ball_search(self, int s, int t) noexcept nogil
    cdef void _calls_for(self, int clause) noexcept nogil
    @cython.locals(negative=bint)
    cdef void _satisfy(self, int literal) noexcept nogil
    cdef inline void _call(self, int variable, int colour, int solid, int dotted) noexcept nogil
    cdef int _move(self, int variable, int colour) noexcept nogil
    @cython.locals(word=bytes)
    cdef bint _next_word(self) except -1
    cdef inline int _exact(self, int zero) noexcept nogil
    cdef inline int _colour(self, int triple) noexcept nogil
    cdef void _paint(self, int triple, int colour) noexcept nogil
