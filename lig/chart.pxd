cimport cython

from lig.agenda cimport Agenda
from lig.forest cimport Forest, Item, Link

cdef double INFINITY
cdef int GAP

cdef class Chart

cdef class Proposer:
    cpdef arrive(self, Chart chart, int vertex)
    cpdef depart(self, Chart chart, int vertex)

@cython.final
cdef class Cell:
    cdef readonly int symbol, vertex
    cdef readonly double cost
    cdef int number, waiting, found, edges
    cdef bint is_queued, is_joined

@cython.final
cdef class _Waiter:
    cdef int item, state, next

@cython.final
cdef class Chart:
    cdef readonly Forest forest
    cdef readonly int goal, last
    cdef readonly double beam, bound, margin, best_parse
    cdef readonly bint cut_short
    cdef object unify
    cdef Agenda agenda
    cdef list items, links, waiters, cells, cells_at, items_at
    cdef dict link_index
    cdef int states, symbols
    cdef double[::1] boundary_costs, step_cost, best
    cdef int[::1] left, rule_features, with_left, sibling, with_corner, next_with_corner
    cdef int[::1] rule, wanted, check
    cdef unsigned char[::1] boundary, space

    @cython.locals(cell=Cell, item=Item)
    cpdef widen(self, bytearray space, double beam=*, double bound=*, double margin=*)
    @cython.locals(proposer=Proposer, vertex=int)
    cpdef parse(self, proposers=*, long long budget=*)
    cpdef add_edge(self, int symbol, int start, int end, double cost, note=*, int label=*, int features=*,
                   bint takes_gaps=*)
    @cython.locals(cell=Cell, item=Item)
    cpdef bint is_worth(self, int symbol, int start, int end, double cost, int features=*)
    @cython.locals(cell=Cell)
    cpdef list expected(self, int vertex)
    @cython.locals(cell=Cell)
    cpdef bint is_expected(self, int symbol, int vertex, double cost)
    cpdef bint is_terminal(self, int symbol) noexcept
    cpdef bint admits(self, int vertex, double forward) noexcept
    cpdef void reach(self, int vertex, double forward) noexcept
    @cython.locals(cell=Cell, item=Item)
    cdef _step(self, int task)
    @cython.locals(child=Item)
    cdef _predict(self, Cell cell)
    @cython.locals(child=Item, waiter=_Waiter)
    cdef _wait(self, Item item, int state, int symbol, double cost, bint again)
    @cython.locals(waiter=_Waiter)
    cdef bint _is_waiting(self, Cell cell, Item item, int state) except -1
    @cython.locals(waiter=_Waiter, parent=Cell, cells=dict)
    cdef _complete(self, Item child, bint again)
    cdef _start(self, int state, Cell cell, Item child, bint again)
    cdef _advance(self, Item item, int state, Item child, bint again)
    @cython.locals(penalty=double, first=int, second=int)
    cdef _derive(self, int state, int start, int features, Item left, Item child, double cost, double forward,
                 bint again)
    @cython.locals(edge=Item)
    cdef Cell _expect(self, int vertex, int symbol, double cost)
    cdef _improve(self, Item item, int link, double inside, double forward)
    cdef _queue(self, Item item)
    @cython.locals(key=cython.longlong)
    cdef long long _key(self, int code, int start, int features) noexcept
    @cython.locals(item=Item, items=dict, key=object)
    cdef Item _item(self, int code, int symbol, int state, int start, int end, int features)
    @cython.locals(cell=Cell, cells=dict)
    cdef Cell _cell(self, int vertex, int symbol)
    @cython.locals(link=Link, number=int)
    cdef int _link_once(self, Item item, int left, int right, int state, double cost, bint again) except -1
    @cython.locals(link=Link)
    cdef Link _link(self, Item item, int left, int right, int state, double cost)
