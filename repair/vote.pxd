cimport cython

@cython.locals(sharpness=double, rate=double, cost=double, apart=list)
cpdef double vote(tuple said, hypotheses) except? -1

@cython.locals(lowest=double, total=double, cost=double)
cpdef double soft_min(alternatives) except? -1
