cimport cython

ctypedef int[::1] Buffer
ctypedef const int[::1] Source

@cython.locals(literals=Source, starts=Source, kept=Buffer, ends=Buffer, last_clause=Buffer)
@cython.locals(size=long, clauses=long, tautology=bint)
cpdef normalise(formula)
