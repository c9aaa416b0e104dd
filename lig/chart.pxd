cimport cython

from lig.columns cimport Room
from lig.agenda cimport Agenda
from lig.cells cimport Cells, Waiters
from lig.forest cimport Forest, Items, Links
from lig.index cimport Index
from lig.unifications cimport Unifications

cdef double INFINITY, WIDEST_WHEN_SHORT
cdef int GAP, QUEUED, JOINED, TAKES_GAPS, STEPS_IN_A_LINK, STEPS_BETWEEN_PAUSES

cdef class Chart

cdef class Proposer:
    cpdef arrive(self, Chart chart, int vertex)
    cpdef depart(self, Chart chart, int vertex)

@cython.final
cdef class Chart:
    cdef readonly Forest forest
    cdef readonly int goal, last
    cdef readonly double beam, bound, margin, best_parse
    cdef double inner_beam, proposers_beam
    cdef readonly long long steps
    cdef long long next_pause, budget
    cdef Unifications unifications
    cdef Agenda agenda
    cdef Items items
    cdef Links links
    cdef Cells cells
    cdef Waiters waiters
    cdef Index item_index, link_index
    cdef int states, symbols
    cdef double[::1] boundary_costs, step_cost, best, ceiling
    cdef int[::1] left, rule_features, with_left, sibling, with_corner, next_with_corner
    cdef int[::1] rule, wanted, check, indexed_links
    cdef unsigned char[::1] boundary, space

    @cython.locals(cell=int, item=int)
    cpdef widen(self, bytearray space, double beam=*, double bound=*, double margin=*, double inner_beam=*,
                double proposers_beam=*)
    @cython.locals(proposer=Proposer, vertex=int, tasks=int)
    cpdef parse(self, proposers=*, long long budget=*, int crowd=*)
    cpdef bint spend(self, long long steps) except -1
    cpdef add_edge(self, int symbol, int start, int end, double cost, note=*, int label=*, int features=*,
                   bint takes_gaps=*, int detail=*)
    cpdef bint is_worth(self, int symbol, int start, int end, double cost, int features=*)
    cpdef list expected(self, int vertex)
    cdef int next_word(self, int vertex, int cell) noexcept
    cpdef bint is_expected(self, int symbol, int vertex, double cost) noexcept
    cpdef bint is_terminal(self, int symbol)
    cdef bint admits(self, int vertex, double forward) noexcept
    cdef double limit(self, int vertex) noexcept
    cdef double proposers_limit(self, int vertex) noexcept
    cdef double _limit(self, int vertex, double beam) noexcept
    cdef void reach(self, int vertex, double forward) noexcept
    cdef bint _is_over(self, long long budget) noexcept
    cdef _check_edge(self, int symbol, int start, int end)
    cdef _step(self, int task)
    @cython.locals(cost=double)
    cdef _predict(self, int cell)
    cdef _wait(self, int item, int state, int symbol, double cost, bint again)
    cdef _complete(self, int child, bint again)
    @cython.locals(cost=double)
    cdef _start(self, int state, int cell, int child, bint again)
    cdef _advance(self, int item, int state, int child, bint again)
    @cython.locals(after=int, end=int, inside=double, found=int)
    cdef _derive(self, int state, int start, int features, int left, int child, double cost, double forward,
                 bint again)
    cdef int _expect(self, int vertex, int symbol, double cost) except -1
    cdef _improve(self, int item, int link, double inside, double forward)
    cdef _queue(self, int item)
    cdef int _item(self, int code, int symbol, int state, int start, int end, int features) except -1
    cdef int _edge(self, int symbol, int start, int end, int features, bint takes_gaps) except -1
    @cython.locals(room=Room)
    cdef int _link(self, int item, int left, int right, int state, double cost, bint again) except -1
