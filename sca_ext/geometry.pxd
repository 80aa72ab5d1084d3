# Measures of one row of numbers.

from sca_ext.elementary cimport at_least, at_most


cdef struct Extent:
    double least
    double greatest


cdef inline Extent extent_of(const double* x, Py_ssize_t count) noexcept nogil:
    cdef double least = x[0], greatest = x[0]
    for i in range(1, count):
        least, greatest = at_most(least, x[i]), at_least(greatest, x[i])
    return Extent(least, greatest)


cdef inline double sum_of(const double* x, Py_ssize_t count) noexcept nogil:
    cdef double total = 0
    for i in range(count):
        total += x[i]
    return total
