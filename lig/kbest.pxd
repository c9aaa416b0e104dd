cimport cython

from lig.forest cimport Forest, Items, Links

cdef long long _PRIME, _BASE
cdef double _INFINITY
cdef int _DEEPEST, _MOST_NODES, _STEPS_BETWEEN_PAUSES

@cython.final
cdef class _Choice:
    cdef readonly double cost
    cdef int link, left_rank, right_rank
    cdef readonly long long key, shift

@cython.final
cdef class _Ranking:
    cdef list chosen, candidates, deferred
    cdef set keys
    cdef _Choice last
    cdef long long retried_at
    cdef bint is_open, is_busy

@cython.final
cdef class _Search:
    cdef Forest forest
    cdef Items items
    cdef Links links
    cdef double margin
    cdef bint distinct
    cdef int[::1] label, rule, mark
    cdef dict rankings
    cdef long long news, budget
    cdef int depth, nodes

    @cython.locals(ranking=_Ranking)
    cpdef _Choice choice(self, int item, int rank)
    cdef int _descend(self) except -1
    @cython.locals(link=int, number=int, cost=double, last_state=int)
    cpdef derivation(self, int item, int rank)
    @cython.locals(last=_Choice, is_first=bint)
    cdef _extend(self, int item, _Ranking ranking, int rank)
    @cython.locals(cost=double)
    cdef _open(self, int item, _Ranking ranking)
    @cython.locals(cost=double)
    cdef _offer(self, int item, _Ranking ranking, int link, int left_rank, int right_rank)
    @cython.locals(ranking=_Ranking)
    cdef bint _may_come(self, int item, int child, int rank) except -1
    cdef _count_step(self)
    cdef double _cost(self, int item, int rank) except? -1
    @cython.locals(choice=_Choice)
    cdef _Choice _choose(self, int item, double cost, int link, int left_rank, int right_rank)
    @cython.locals(label=cython.longlong, mark=cython.longlong)
    cdef _spell(self, _Choice choice, int item, int link)

cdef _append_label(_Choice choice, long long label)
cdef _append_choice(_Choice choice, _Choice part)
