cimport cython

from lig.chart cimport Chart, Proposer

cdef class FixedEdges(Proposer):
    cdef readonly int symbol
    cdef int next_command
    cdef readonly dict edges

    @cython.locals(start=int, end=int, cost=double)
    cpdef depart(self, Chart chart, int vertex)
