cimport cython

from ballsat.learn.learner cimport Learner

ctypedef int[::1] Buffer
ctypedef signed char[::1] Chars

cdef int PRESENT, REMOVED, RECALLED, MOST_RESTORATIONS

@cython.final
cdef class Stack:
    cdef int[::1] words
    cdef readonly long top
    cdef void push(self, int witness, int[::1] literals, long start, long size)
    @cython.locals(kept=long, stays=bint, word=int)
    cdef void drop(self, signed char[::1] presence) noexcept nogil
    @cython.locals(words=Buffer, values=Chars, holds=int, is_witness=int, literal=int)
    cpdef extend(self, model)

@cython.final
cdef class Extension:
    cdef readonly Stack stack, archive
    cdef signed char[::1] frozen, presence
    cdef int[::1] names
    cdef long renamed, restorations
    cdef readonly bint is_reversible, has_recalls
    cdef void reserve(self, long variables)
    cdef void keep(self, int witness, int[::1] literals, long start, long size)
    cdef void recall(self, long variable) noexcept nogil
    @cython.locals(end=long, word=int)
    cdef void restore(self, Learner learner, bint everything)
    @cython.locals(word=int, literal=int)
    cdef void rename(self, names)
