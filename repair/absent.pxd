cimport cython

from lig.chart cimport Cell, Chart

@cython.final
cdef class AbsentWords:
    cdef object analysis, strategy
    cdef frozenset words
    cdef dict leaving
    cdef double penalty, phone_cost

    @cython.locals(cell=Cell, arcs=list, cost=double, cost_here=double)
    cpdef propose(self, Chart chart, int vertex)
    cdef _add(self, Chart chart, int symbol, int start, int end, double cost, tuple arcs)
