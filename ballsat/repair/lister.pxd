cimport cython

from ballsat.core.trail cimport Trail

cdef int TRUE

@cython.final
cdef class Lister:
    cdef Trail trail
    cdef int[::1] order, decisions, marks, places
    cdef signed char[::1] turned, guide, rows
    cdef long variables, shown, room, patience, deadline, depth, place, own_work
    cdef readonly long found, size
    cdef readonly bint done, stuck
    cpdef run(self, long limit)
    cdef inline long _work(self) noexcept nogil
    @cython.locals(variable=long)
    cdef bint _decide(self) noexcept nogil
    @cython.locals(first=long, variable=long)
    cdef void _record(self) noexcept nogil
    cdef void _leave_hidden(self) noexcept nogil
    @cython.locals(level=long)
    cdef void _turn_back(self) noexcept nogil
