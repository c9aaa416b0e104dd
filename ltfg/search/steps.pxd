cimport cython

@cython.locals(steps=list, said=list, heard=list, penalties=double, penalty=double, rules_cost=double, replaces=bint)
cpdef tuple read_steps(derivation, sounds, inputs)
