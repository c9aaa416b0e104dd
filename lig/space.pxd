cimport cython

@cython.final
cdef class _Activation:
    cdef object table
    cdef int last
    cdef int[::1] left, first_state, rule, wanted, next_use, uses, shared, latest_start, earliest_end
    cdef unsigned char[::1] in_use, is_pending, active
    cdef list pending

    @cython.locals(symbol=int, state=int)
    cpdef bytearray run(self, anchors)
    @cython.locals(start=int, end=int, step=int)
    cdef _try(self, int rule)
    cdef _place(self, int symbol, int start, int end)
