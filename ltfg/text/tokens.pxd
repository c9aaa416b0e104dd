cimport cython

@cython.locals(tokens=list, word=str, at=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t)
cpdef list tokenize(text, keep_elisions=*)
