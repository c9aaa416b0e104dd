cimport cython

@cython.final
cdef class _Speller:
    cdef object arcs, beginnings
    cdef dict leaving, found
    cdef list letters, starts, further
    cdef set started
    cdef double split_cost
    cdef bint keeps_spellings_apart

    cdef list words(self)
    @cython.locals(text=str, vertices=tuple, words=tuple, end=Py_ssize_t, is_inside=bint, cost=double, extra=double)
    cdef _follow(self, start, str spelled, tuple path, letters, Py_ssize_t place, double penalty)
    @cython.locals(cost=double)
    cdef _add(self, symbol, start, end, tuple path, double paid, bint is_inside)

cdef _word(symbol, start, end, cost, arcs, penalty, label)
