cimport cython

from lig.chart cimport Cell, Chart, Proposer
from repair.distance cimport Confusions

cdef double _INFINITY

@cython.final
cdef class _Node:
    cdef int number, origin, phone, depth, child, sibling, word, token
    cdef double ahead, tolerance

@cython.final
cdef class _Token:
    cdef int node, matched, arc, previous
    cdef double cost, mismatch

cdef class _Lookup(Proposer):
    cdef object pronunciations
    cdef Confusions confusions
    cdef double phone_cost, word_cost, worst_match
    cdef dict steps, planted
    cdef set sources
    cdef list nodes, tokens, words
    cdef int[::1] first_token, end_token
    cdef int first, root

    @cython.locals(source=int, phone=int, cost=double, arc=int, number=int, steps=list)
    cpdef arrive(self, Chart chart, int vertex)
    @cython.locals(cell=Cell, root=_Node)
    cpdef depart(self, Chart chart, int vertex)
    @cython.locals(token=_Token)
    cpdef evidence(self, int number)
    @cython.locals(token=_Token, node=_Node)
    cdef _hear(self, Chart chart, int vertex, int number, int source, int phone, double cost, int arc)
    @cython.locals(token=_Token, node=_Node, child=int)
    cdef _omit_phones(self, Chart chart, int vertex, int number)
    @cython.locals(token=_Token, rival=_Token, before=_Token)
    cdef _offer(self, Chart chart, int vertex, _Node node, double cost, double mismatch, int arc, int previous)
    @cython.locals(token=_Token, node=_Node, word=int, symbol=int)
    cdef _propose(self, Chart chart, int vertex, int number)
    @cython.locals(node=_Node)
    cdef _plant(self, int symbol, tuple phones, double forward)
    cdef double _tolerance(self, int length) noexcept
    @cython.locals(node=_Node)
    cdef _Node _child(self, _Node parent, int phone)
    @cython.locals(node=_Node)
    cdef _Node _node(self, int origin, int phone, int depth)
