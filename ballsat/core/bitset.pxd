cimport cython

ctypedef const int[::1] Source
ctypedef unsigned long long Mask
ctypedef const unsigned long long[::1] Masks
ctypedef const unsigned char[::1] Bytes

cdef Mask ALL

@cython.locals(literals=Source, starts=Source, values=Masks, models=Mask, holds=Mask, i=long)
cpdef models_among(formula, slices)

@cython.locals(literals=Source, starts=Source, values=Bytes, knowns=Bytes)
@cython.locals(is_partial=bint, variable=int, i=long)
cpdef first_violated(formula, model, known=*)
