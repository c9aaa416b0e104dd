cimport cython

@cython.final
cdef class Confusions:
    cdef int size
    cdef double featureless
    cdef double[::1] substitutions, omissions, intrusions

    cdef double substitution(self, int said, int heard) noexcept
    cdef double omission(self, int said) noexcept
    cdef double intrusion(self, int heard) noexcept

cdef Confusions _table
cdef int _LONG_ROW

@cython.locals(total=double, phone=int)
cpdef double distance(tuple said, tuple heard) except -1

@cython.locals(row='double[::1]', longest=Py_ssize_t)
cpdef list distances(tuple said, hypotheses)

@cython.locals(phone=int, other=int, first=int, said_end=int, heard_end=int, place=int, column=int, dropped=double,
               diagonal=double, swapped=double, added=double, cost=double)
cdef double _distance(tuple said, tuple heard, double[::1] row) except -1

@cython.locals(row='double[::1]', soft_min='double[::1]', phone=int, other=int, length=int, cost=double, apart=double,
               place=int)
cpdef double soft_distance(tuple said, arcs, double weight) except? -1
