cimport cython

from lig.chart cimport Chart
from repair.distance cimport distance

@cython.final
cdef class MissingWords:
    cdef object analysis, note
    cdef frozenset words
    cdef dict steps
    cdef double penalty, phone_cost
    cdef double[::1] omissions

    @cython.locals(cell=int, symbol=int, end=int, number=int, cost=double, more=double, steps=list)
    cpdef propose(self, Chart chart, int vertex)
    cdef double _omission(self, int symbol) except? -1
