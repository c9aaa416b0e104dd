cimport cython

@cython.final
cdef class Phrase:
    cdef public list children, pieces, leaves, values, fillers
    cdef public dict slots, context
    cdef public str intent
    cdef public object notes
    cdef public int literal
    cdef public bint is_invented, is_unfinished

    cpdef dict slot_values(self)
    cpdef value(self)
    cpdef take(self, Phrase child, str category, str slot=*)

@cython.final
cdef class Interpreter:
    cdef object compiled, written, context, origins

    @cython.locals(phrase=Phrase, first=Phrase, second=Phrase)
    cpdef Phrase phrase(self, derivation)
    @cython.locals(phrase=Phrase, written=str)
    cdef Phrase _dominate(self, derivation, tree, node)
    cdef Phrase _supplied(self, edge, tree, site)
    cdef Phrase _finish(self, Phrase phrase, tree)
