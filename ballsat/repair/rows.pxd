cimport cython

from ballsat.repair.sentinels cimport Sentinels

cdef double TOLERANCE

@cython.final
cdef class Rows:
    cdef Sentinels sentinels
    cdef int[::1] column, variable, last_row, clause, starts, entries
    cdef readonly int[::1] owner
    cdef signed char[::1] is_row
    cdef double[::1] x, y
    cdef readonly set met
    cdef long part, columns, size, work
    cdef void clear(self, long part)
    @cython.locals(entry=long)
    cdef void add(self, int clause)
    cdef int _column_of(self, int variable) except -1
    cdef int cost(self, long column) noexcept nogil
    @cython.locals(link=int, clause=int)
    cdef void separate(self, long column, double[::1] x)
