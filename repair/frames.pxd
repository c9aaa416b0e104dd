cimport cython

from lig.chart cimport Chart, Proposer

cdef double _INFINITY
cdef int _CELLS_IN_A_STEP, _LONG_ROW

@cython.final
cdef class Trellis:
    cdef dict alphabet
    cdef readonly list numbers
    cdef int width, length
    cdef long long cells
    cdef double floor, omission
    cdef double[::1] table, after_blank, after_letter

    cpdef double ending(self, int frame) except -1
    @cython.locals(code=int, previous=int, frame=int, last=int, reach=int, ready=double, before=double,
                   in_blank=double, in_letter=double)
    cpdef int align(self, tuple letters, int first, double limit) except -2

cdef class _Speller(Proposer):
    cdef Trellis trellis
    cdef object places, spellings
    cdef list vertices
    cdef dict letters
    cdef double scale, word_cost

    @cython.locals(cell=int, end=int, frame=int, last=int, limit=double, cost=double, letters=tuple)
    cpdef depart(self, Chart chart, int vertex)
