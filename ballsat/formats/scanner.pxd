cimport cython

cdef long MAX_VARIABLE
cdef int NEWLINE, SPACE, TAB, RETURN, PLUS, MINUS, ZERO, NINE, LOWER_A, UPPER_A, LOWER_C, UPPER_C

@cython.final
cdef class Scanner:
    cdef const unsigned char[::1] text
    cdef readonly int[::1] literals, starts, asked
    cdef public long declared
    cdef public bint below_header, in_comment, incremental
    cdef readonly long queries, query_line, open_query_line, last_query_line
    cdef readonly long size, clauses, variables, line, line_start, comments
    cdef readonly long stray_zero_line, empty_clause_line, open_lines, first_open_line, last_open_line
    @cython.locals(digits=long, after=long, variable=long, byte=int)
    cdef long _scan(self, long position, long end) noexcept nogil
    @cython.locals(byte=int)
    cdef inline bint _is_blank(self, long position) noexcept nogil
    cdef inline bint _line_is_open(self) noexcept nogil
    cdef bint _is_comment(self, long position) noexcept nogil
    cdef bint _is_glued_comment(self, long position) noexcept nogil
    cdef bint _is_query(self, long position) noexcept nogil
    cdef long _skip_comment(self, long position, long end) noexcept nogil
    cdef inline void _end_clause(self) noexcept nogil
    cdef inline void _end_line(self) noexcept nogil
