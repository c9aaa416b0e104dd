cimport cython

from lig.chart cimport Chart, Proposer
from repair.missing_words cimport MissingWords

cdef int _DRIFT, _DRIFT_BESIDE_SAME_WORD

@cython.final
cdef class _Place:
    cdef int vertex, since, until
    cdef double paid
    cdef set before, coming, going

@cython.locals(places=dict, early=_Place, late=_Place, start=_Place, end=_Place, drift=int, label=str, found=dict)
cpdef dict concurrent_vertices(graph)

cdef class _Borrower(Proposer):
    cdef dict concurrent, words_from
    cdef object note
    cdef double crossing
    cdef MissingWords anchors

    @cython.locals(handicap=double, cost=double, number=int, symbol=int, end=int, label=int)
    cpdef depart(self, Chart chart, int vertex)
