cimport cython

cdef int COUNT, SETTLE, DEPTH, FRAME, FIELDS
cdef double MARGIN

@cython.final
cdef class Branches:
    cdef int[::1] words
    cdef double[::1] owed, spans, worth
    cdef long top, end, height
    cdef int count, settle, depth, frame
    cdef double span, budget, credit
    cdef bint on_credit
    cdef void clear(self, double credit) noexcept nogil
    cdef void put(self, int literal)
    cdef void push(self, int settle, int depth, int frame, double need, double span)
    cdef void pop(self) noexcept nogil
    cdef void repeat(self) noexcept nogil
    cdef bint has_sibling(self) noexcept nogil
    cdef int kept(self) noexcept nogil
    cdef double need(self, long radius, long pairs) noexcept nogil
    cdef double spare(self, long leaves) noexcept nogil
    cdef bint draw_credit(self) noexcept nogil
