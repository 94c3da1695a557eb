cimport cython

from ballsat.learn.arena cimport Arena
from ballsat.learn.simplifiers.database cimport Database
from ballsat.learn.simplifiers.table cimport Table

cdef int NONE, WIDEST, CONJUNCT, CONDITION, THEN, OTHERWISE

@cython.final
cdef class Congruence:
    cdef Database database
    cdef Arena arena, gates
    cdef Table known, clauses
    cdef int[::1] key, query
    cdef long next, indexed
    cpdef bint run(self, long limit) except -1
    cdef void _tidy(self, long clause)
    @cython.locals(size=long, conjunct=int, twin=int)
    cdef void _read_and(self, long clause, int output)
    @cython.locals(condition=int)
    cdef void _read_choice(self, long clause, long place)
    @cython.locals(first=int, second=int, sign=int, count=long)
    cdef void _complete_choice(self, int condition, int output, int then)
    cdef inline int _third(self, long clause, int first, int second) noexcept nogil
    cdef inline bint _has(self, int first, int second, int third) noexcept nogil
    cdef int _twin(self, long size, int output) except -2
