cimport cython

@cython.final
cdef class Item:
    cdef readonly int number, symbol, state, start, end, features, best, link
    cdef readonly bint is_edge
    cdef readonly double inside, forward
    cdef bint is_queued, is_joined, takes_gaps
    cdef int last_indexed, next_edge, next_found

@cython.final
cdef class Link:
    cdef readonly int left, right, state, note, label, next
    cdef readonly double cost

@cython.final
cdef class Forest:
    cdef readonly object table
    cdef readonly list items, links, notes, roots

    @cython.locals(link=Link)
    cpdef list links_of(self, Item item)
