cimport cython

from ballsat.core.rng cimport Random
from ballsat.learn.analysis cimport Analysis
from ballsat.learn.bandit cimport Bandit
from ballsat.learn.vsids cimport Vsids
from ballsat.learn.phases cimport Phases
from ballsat.learn.propagator cimport Propagator
from ballsat.learn.vmtf cimport Vmtf
from ballsat.learn.reduction cimport Reduction
from ballsat.learn.restarts cimport Restarts
from ballsat.learn.vivification cimport Vivification

cdef int NONE, OPEN, REFUTED, SATISFIED, FEW_WORDS

@cython.final
cdef class Learner:
    cdef readonly object options
    cdef public object profile
    cdef readonly Propagator state
    cdef Analysis analysis
    cdef Vsids vsids
    cdef Vmtf vmtf
    cdef Bandit bandit
    cdef Phases phases
    cdef readonly Restarts restarts
    cdef readonly Reduction reduction
    cdef Vivification vivification
    cdef int[::1] literals, starts, assumptions, cursors
    cdef readonly long[::1] last_conflicts
    cdef signed char[::1] assumed
    cdef long assumptions_size, cursor, assumed_depth, interval, next_reduction
    cdef long reductions, reduced_at, decisions, exported, restarted
    cdef long learnt_literals, learnt_glue, earlier_reductions
    cdef public long most_conflicts, most_propagations
    cdef readonly bint refuted
    cdef bint stable, by_vsids, bumps_reasons, rephases
    @cython.locals(start=long, end=long)
    cdef void _load(self)
    cpdef long add_variables(self, long count) except -1
    cdef void add(self, int[::1] literals, long start, long end)
    @cython.locals(first=int, second=int, depth=long)
    cdef void attach(self, long size, int flags)
    @cython.locals(size=long, holds=bint, literal=int, variable=int, mark=int)
    cdef long gather(self, int[::1] literals, long start, long end) noexcept nogil
    @cython.locals(best=long)
    cdef int _best_watch(self, long place, long size) noexcept nogil
    cdef void enlist(self, int variable) noexcept nogil
    cpdef bint settle(self) except -1
    @cython.locals(literal=int)
    cpdef assume(self, list literals)
    @cython.locals(common=long, most=long, i=long)
    cdef assume_only(self, list literals)
    @cython.locals(literal=int)
    cpdef force_phases(self, list literals)
    @cython.locals(i=long)
    cpdef list core(self)
    @cython.locals(truth=bytearray, variable=long, value=int)
    cpdef model(self)
    @cython.locals(literal=int)
    cpdef retract(self, list literals)
    @cython.locals(literal=int, root=long, i=long, consistent=bint)
    cpdef tuple propagate(self, list literals, bint save)
    @cython.locals(random=Random)
    cpdef shuffle(self, seed)
    cdef long fixed(self) noexcept nogil
    cpdef int run(self, long limit) except -1
    @cython.locals(flags=long)
    cdef void _learn(self, int conflict)
    @cython.locals(room=long, top=long)
    cdef inline bint _is_cramped(self) except -1
    cdef void _bump(self) noexcept nogil
    cdef bint _assume_next(self) noexcept nogil
    cdef bint _decide(self) noexcept nogil
    cdef int _next_variable(self) noexcept nogil
    cdef inline bint _precedes(self, int variable, int other) noexcept nogil
    cdef void _reorder(self) noexcept nogil
    @cython.locals(by_vsids=bint)
    cdef void _restart(self)
    cdef void _reduce(self)
    cdef void _vivify(self)
    cdef void _collect(self)
    cdef void plan_reduction(self)
    cdef void _backtrack(self, long depth) noexcept nogil
    cdef void _add_unit(self, int literal) noexcept nogil
