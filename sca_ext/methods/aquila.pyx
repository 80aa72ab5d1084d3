"""The Aquila optimiser with quasi-opposition (Tsilifonis 2023, section 2.4), as its text gives it."""

from libc.stdint cimport int64_t

from sca_ext.elementary cimport PI, cosine, power, sine, square
from sca_ext.kernels.dispatch cimport kernels
from sca_ext.method cimport OWN_STAGE, START, STEP, Method
from sca_ext.points cimport Points, better, coordinate, padded
from sca_ext.population cimport copy_point, keep_better, mean_point
from sca_ext.rng cimport index_below, uniform

cdef enum:
    OPPOSE_START = OWN_STAGE
    OPPOSE


cdef class Aquila(Method):
    cdef Points* moves
    cdef Points* opposites
    # Moves of one kind sit side by side, so that their loops vectorise: move k belongs to agent owner[k].
    cdef int64_t* owner
    cdef int64_t* partner
    cdef double* mean
    cdef double* spiral
    cdef double* levy
    cdef double* marks
    # One number of each for a whole move.
    cdef double* first
    cdef double* second
    cdef double* quality

    cdef int setup(self, dict options) except -1:
        self.agents = self.new_points("agents", self.size)
        self.moves = self.new_points("moves", self.size)
        self.opposites = self.new_points("opposites", self.size)
        self.owner = self.memory.integers("owner", self.size)
        self.partner = self.memory.integers(None, self.size)
        self.mean = self.memory.doubles(None, self.dim)
        self.spiral = self.memory.doubles(None, self.dim)
        self.levy = self.memory.doubles(None, padded(self.size))
        self.marks = self.memory.doubles(None, padded(self.size))
        self.first = self.memory.doubles(None, self.size)
        self.second = self.memory.doubles(None, self.size)
        self.quality = self.memory.doubles(None, self.size)
        for j in range(self.dim):
            theta = 1.5 * PI - 0.005 * (j + 1)
            self.spiral[j] = (10 + 0.00565 * (j + 1)) * (cosine(theta) - sine(theta))
        self.batch_cost = 2 * self.size
        return 0

    cdef Points* propose(self, int stage) noexcept nogil:
        if stage != STEP:
            return self.quasi_opposites(self.moves if stage == OPPOSE else self.agents)

        cdef Py_ssize_t split = 0, back = self.size
        for i in range(self.size):
            if uniform(self.rng) < 0.5:
                self.owner[split] = i
                split += 1
            else:
                back -= 1
                self.owner[back] = i
        mean_point(self.agents, self.mean)
        if 3 * (self.t + 1) <= 2 * self.horizon:
            self.explore(split)
        else:
            self.exploit(split)
        return self.moves

    cdef void explore(self, Py_ssize_t split) noexcept nogil:
        u, levy, partner, remaining = self.first, self.levy, self.partner, 1 - self.next_tau
        kernels.uniforms(self.rng, u, self.size)
        for k in range(split, self.size):
            partner[k] = index_below(self.rng, self.size)
        for j in range(self.dim):
            x, y = coordinate(self.agents, j), coordinate(self.moves, j)
            p, mean, spiral = self.best[j], self.mean[j], self.spiral[j]
            for k in range(split):
                y[k] = p * remaining + (mean - u[k] * p)  # move 1
            kernels.levy_steps(self.rng, levy, padded(self.size - split))
            for k in range(split, self.size):
                y[k] = p * 0.01 * levy[k - split] + x[partner[k]] + u[k] * spiral  # move 2

    cdef void exploit(self, Py_ssize_t split) noexcept nogil:
        u, v, quality, levy, owner = self.first, self.second, self.quality, self.levy, self.owner
        kernels.uniforms(self.rng, u, self.size)
        kernels.uniforms(self.rng, v, self.size)
        for k in range(split, self.size):
            exponent = (2 * uniform(self.rng) - 1) / square(max(self.horizon - 1, 1.0))
            quality[k] = power(self.t + 1, exponent)  # QF
            g1 = 2 * uniform(self.rng) - 1
            u[k] *= g1
            v[k] *= g1
        g2 = 2 * (1 - self.next_tau)
        for j in range(self.dim):
            x, y = coordinate(self.agents, j), coordinate(self.moves, j)
            p, mean, low, width = self.best[j], self.mean[j], self.lower[j], self.upper[j] - self.lower[j]
            for k in range(split):
                y[k] = 0.1 * (p - mean) - u[k] + 0.1 * (low + v[k] * width)  # move 3
            kernels.levy_steps(self.rng, levy, padded(self.size - split))
            for k in range(split, self.size):
                y[k] = quality[k] * p - u[k] * x[owner[k]] - g2 * 0.01 * levy[k - split] + v[k]  # move 4

    cdef Points* quasi_opposites(self, const Points* points) noexcept nogil:
        """Uniform between the centre c and the opposite l + u - x, which is c + (c - x)."""
        n = padded(self.size)
        for j in range(self.dim):
            x, opposite = coordinate(points, j), coordinate(self.opposites, j)
            centre = 0.5 * self.lower[j] + 0.5 * self.upper[j]
            kernels.uniforms(self.rng, opposite, n)
            for i in range(n):
                opposite[i] = centre + opposite[i] * (centre - x[i])
        return self.opposites

    cdef int absorb(self, int stage) noexcept nogil:
        if stage == START:
            return OPPOSE_START
        if stage == STEP:
            return OPPOSE
        if stage == OPPOSE_START:
            keep_better(self.agents, self.opposites, self.marks)
            return STEP

        for k in range(self.size):
            winner = self.opposites if better(self.opposites.score[k], self.moves.score[k]) else self.moves
            if better(winner.score[k], self.agents.score[self.owner[k]]):
                copy_point(self.agents, self.owner[k], winner, k)
        return STEP
