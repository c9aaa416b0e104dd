cimport cython

from lig.chart cimport Chart, Proposer

cdef class AnyOrder(Proposer):
    cdef int width, all_read, last
    cdef long long readings
    cdef double most, jump, jump_back
    cdef list inner_vertices, starts, is_between, leaving, supplies
    cdef dict paid
    cdef set offered

    @cython.locals(read=int, place=int, phrase=int, start=int, symbol=int, penalty=double, opens=bint)
    cpdef depart(self, Chart chart, int vertex)
    @cython.locals(
        read=int, paid=double, end=int, entered=int, symbol=int, penalty=double, is_fixed=bint, number=cython.longlong,
        target=int, key=cython.longlong
    )
    cdef _offer(self, Chart chart, int vertex, int start, double jump)
