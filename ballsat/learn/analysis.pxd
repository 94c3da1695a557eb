cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.propagator cimport Propagator

cdef int NONE, SEEN, NEEDED, OPENED

@cython.final
cdef class Analysis:
    cdef Propagator state
    cdef Arena arena
    cdef int[::1] mark, marked, clause, members, earliest, latest
    cdef long[::1] level_stamp
    cdef long marks, involved, size, stamp, glue, deepest
    cdef bint shrinks
    cdef void reserve(self, long variables)
    cdef int learn(self, int conflict) noexcept nogil
    @cython.locals(marks=long, size=long, depth=long, i=long, variable=long, is_new=long, count=long)
    cdef inline long _resolve(
        self, long clause, int[::1] words, int[::1] mark, int[::1] level
    ) noexcept nogil
    @cython.locals(most=long)
    cdef void involve_reasons(self) noexcept nogil
    cdef void analyse_final(self, int conflict, int literal) noexcept nogil
    @cython.locals(is_new=long)
    cdef inline void _mark_clause(self, int clause) noexcept nogil
    cdef inline void _use(self, int clause) noexcept nogil
    cdef void _survey_levels(self) noexcept nogil
    cdef void _minimise(self) noexcept nogil
    cdef bint _follows(self, int variable, int depth) noexcept nogil
    cdef inline bint _is_implied(self, int variable, int depth) noexcept nogil
    cdef void _shrink(self) noexcept nogil
    @cython.locals(unresolved=long, position=long)
    cdef int _dominator(self, int level) noexcept nogil
    cdef int _second_watch(self) noexcept nogil
    cdef inline void _mark(self, int variable, int mark) noexcept nogil
    cdef inline void _unmark(self) noexcept nogil
