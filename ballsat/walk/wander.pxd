cimport cython

from ballsat.core.assignment cimport Assignment
from ballsat.core.rng cimport Random

@cython.locals(current=Assignment, random=Random, variable=long, literal=int)
cpdef wander(formula, model, seed)
