"""The random factors of the C++ program of Tsilifonis (2023), in its order: agent by agent."""

from libc.math cimport cos, fabs, sin

from sca_ext.elementary cimport PI
from sca_ext.points cimport coordinate
from sca_ext.rng cimport reseed, wide_uniform

cdef enum:
    CHUNK = 256


cdef void thesis_scatter(uint32_t seed, Points* agents, const double* lower, const double* upper) noexcept nogil:
    # The program seeds a second generator alike for its first population.
    cdef Twister rng
    reseed(&rng, seed)
    for i in range(agents.count):
        for j in range(agents.dim):
            coordinate(agents, j)[i] = wide_uniform(&rng) * (upper[j] - lower[j]) + lower[j]


cdef void draw_factors(Twister* rng, Py_ssize_t count, double* waves, double* weights) noexcept nogil:
    # The angles are sorted by function and by the range that libm branches on, so its branches predict.
    cdef unsigned char members[6][CHUNK]
    cdef Py_ssize_t sizes[6]
    cdef Py_ssize_t group
    for group in range(6):
        sizes[group] = 0
    for k in range(count):
        waves[k] = wide_uniform(rng) * (2 * PI)
        weights[k] = wide_uniform(rng) * 2
        group = 3 * (wide_uniform(rng) >= 0.5) + (waves[k] > 0.855469) + (waves[k] > 2.426265)
        members[group][sizes[group]] = <unsigned char>k
        sizes[group] += 1
    for group in range(6):
        for k in range(sizes[group]):
            angle = &waves[members[group][k]]
            angle[0] = sin(angle[0]) if group < 3 else cos(angle[0])


cdef void thesis_move(Twister* rng, Points* agents, const double* target, double r1) noexcept nogil:
    cdef double waves[CHUNK]
    cdef double weights[CHUNK]
    cdef Py_ssize_t i = 0, j = 0, left = agents.count * agents.dim
    while left > 0:
        count = min(left, <Py_ssize_t>CHUNK)
        draw_factors(rng, count, waves, weights)
        for k in range(count):
            x = coordinate(agents, j) + i
            x[0] += r1 * waves[k] * fabs(weights[k] * target[j] - x[0])
            j += 1
            if j == agents.dim:
                i, j = i + 1, 0
        left -= count
