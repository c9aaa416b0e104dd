cimport cython

from lig.forest cimport Forest, Item, Link

cdef long long _PRIME, _BASE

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
    cdef bint is_open, is_busy

@cython.final
cdef class _Search:
    cdef Forest forest
    cdef double margin
    cdef bint distinct
    cdef int[::1] label, rule, mark
    cdef dict rankings
    cdef long long refusals

    @cython.locals(item=Item, ranking=_Ranking)
    cpdef _Choice choice(self, int number, int rank)
    @cython.locals(item=Item, link=Link, cost=double, last_state=int)
    cpdef derivation(self, int number, int rank)
    cdef _extend(self, Item item, _Ranking ranking, int rank)
    @cython.locals(link=Link)
    cdef _open(self, Item item, _Ranking ranking)
    @cython.locals(link=Link)
    cdef _offer(self, Item item, _Ranking ranking, int number, int left_rank, int right_rank)
    @cython.locals(item=Item)
    cdef double _inside(self, int number) except -1
    cdef double _cost(self, int number, int rank) except -1
    @cython.locals(choice=_Choice)
    cdef _Choice _choose(self, Item item, double cost, int number, int left_rank, int right_rank)
    @cython.locals(label=cython.longlong, mark=cython.longlong)
    cdef _spell(self, _Choice choice, Item item, Link link)

cdef _append_label(_Choice choice, long long label)
cdef _append_choice(_Choice choice, _Choice part)
