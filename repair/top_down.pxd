cimport cython

from lig.chart cimport Chart, Proposer
from repair.missing_words cimport MissingWords

@cython.final
cdef class _Stretch:
    cdef int end, phones
    cdef tuple arcs
    cdef double arcs_cost, rank

cdef class _Predictor(Proposer):
    cdef object analysis, note
    cdef dict leaving, own, unknown_from
    cdef list symbols, categories, covered
    cdef set unknown
    cdef double hole, unknown_phone, fragment_phone
    cdef MissingWords absent

    @cython.locals(symbol=int)
    cpdef depart(self, Chart chart, int vertex)
    @cython.locals(stretch=_Stretch, penalty=double, cost=double, features=int, label=int, kinds=tuple)
    cdef _add(self, Chart chart, int symbol, category, int start, list stretches, double rate)
    @cython.locals(stretch=_Stretch, new=_Stretch, rival=_Stretch, best=dict, longer=dict, layer=list)
    cdef list _stretches(self, int start, set allowed, int most_words)
