# Measures of a population.

from sca_ext.elementary cimport at_least, at_most, square
from sca_ext.points cimport Points, coordinate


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


cdef inline void squared_distances(
    const Points* points, Py_ssize_t start, Py_ssize_t stop, const double* origin, const double* scales,
    double* out
) noexcept nogil:
    """out[i] for start <= i < stop is the squared distance of point i from `origin`, on scaled axes."""
    for i in range(start, stop):
        out[i] = 0
    for j in range(points.dim):
        x, centre, scale = coordinate(points, j), origin[j], scales[j]
        for i in range(start, stop):
            out[i] += square((x[i] - centre) * scale)
