cimport cython

@cython.final
cdef class SubwordGraph:
    cdef readonly object graph
    cdef readonly list boundary_costs, letters, sounds

    @cython.locals(word=str, place=Py_ssize_t)
    cdef _mark_boundaries(self, tuple words, tuple vertices)
