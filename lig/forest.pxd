cimport cython

from lig.columns cimport Room, Table

cdef double INFINITY

@cython.final
cdef class Items(Table):
    cdef int[::1] symbol, state, start, end, features, best, link, flags, last_indexed, next_edge, next_found
    cdef double[::1] inside, forward

    cdef bint is_edge(self, int row) noexcept
    cdef int add(self, int symbol, int state, int start, int end, int features) except -1
    @cython.locals(room=Room)
    cdef _make_room(self)

@cython.final
cdef class Links(Table):
    cdef int[::1] left, right, state, note, label, detail, next
    cdef double[::1] cost

    cdef int add(self, int left, int right, int state, double cost, int following) except -1
    @cython.locals(room=Room)
    cdef _make_room(self)

@cython.final
cdef class Forest:
    cdef readonly object table
    cdef readonly Items items
    cdef readonly Links links
    cdef readonly list notes, roots
    cdef public long long steps
    cdef public bint cut_short

    @cython.locals(row=int)
    cpdef list with_symbol(self, int symbol)

cdef int _row(int number, int size) except -1
