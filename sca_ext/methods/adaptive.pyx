"""The default method: an unbiased sine-cosine step, adapted as in L-SHADE (Tanabe and Fukunaga 2014)."""

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

from sca_ext.adaptive.step cimport BLOCK, Stepper
from sca_ext.adaptive.success cimport (
    Successes, chance_of_turning, close_generation, credit, draw_factors, forget)
from sca_ext.method cimport START, STEP, Method
from sca_ext.points cimport Points, Score, better, clamp, coordinate
from sca_ext.population cimport sort_by_rank
from sca_ext.rng cimport index_below, index_other_than, uniform

cdef enum:
    SMALLEST = 4
    LAYERS = 2  # the archive's, each as large as the population


cdef struct Attempt:
    # A search from one scattering of the agents to the next.
    double began  # as a share of the budget
    int64_t first_size
    int64_t archived
    int64_t built  # trials of this generation
    int64_t turned  # how many of them, from the first on, step along the axes
    int64_t exhausted


cdef class Adaptive(Method):
    cdef Attempt* attempt
    cdef Successes* past
    cdef Stepper stepper
    cdef Points* trials
    cdef double* archive
    cdef double* sizes
    cdef double* shares
    cdef int64_t* parents
    cdef int64_t* order
    cdef int64_t* winners
    cdef int64_t* places

    cdef int setup(self, dict options) except -1:
        memory = self.memory
        self.agents, self.trials = self.new_points("agents", self.size), self.new_points("trials", self.size)
        self.attempt = <Attempt*>memory.take("attempt", sizeof(Attempt))
        self.past = <Successes*>memory.take("successes", sizeof(Successes))
        self.archive = memory.doubles("archive", LAYERS * self.dim * self.agents.stride)
        self.sizes, self.shares = memory.doubles("sizes", self.size), memory.doubles("shares", self.size)
        self.parents, self.order = memory.integers("parents", self.size), memory.integers("order", self.size)
        self.winners, self.places = memory.integers(None, self.size), memory.integers(None, self.size)
        self.stepper = Stepper()
        self.stepper.prepare(self, True)
        return 0

    cdef Points* propose(self, int stage) noexcept nogil:
        attempt = self.attempt
        if attempt.exhausted:
            self.agents.count = max(<Py_ssize_t>(self.size * sqrt(1 - self.tau)), <Py_ssize_t>SMALLEST)
            self.scatter(self.agents)
            return self.agents
        if attempt.built == 0:
            self.plan()
        self.build_block()
        return self.trials if attempt.built == self.trials.count else NULL

    cdef int absorb(self, int stage) noexcept nogil:
        if stage == START or self.attempt.exhausted:
            self.attempt[0] = Attempt(0 if stage == START else self.tau, self.agents.count, 0, 0, 0, False)
            forget(self.past)
            if self.stepper.has_axes:
                self.stepper.axes.reset()
        else:
            self.select()
            self.attempt.built = 0
        sort_by_rank(self.agents.score, self.agents.count, self.order, self.places)
        first, last = self.agents.score[self.order[0]], self.agents.score[self.order[self.agents.count - 1]]
        self.attempt.exhausted = _agree(first.violation, last.violation) and (
            first.violation > 0 or _agree(first.cost, last.cost))
        return STEP

    cdef void plan(self) noexcept nogil:
        attempt = self.attempt
        cdef double left = clamp((1 - self.tau) / (1 - attempt.began), 0, 1)
        self.shrink(<Py_ssize_t>(SMALLEST + (attempt.first_size - SMALLEST) * left + 0.5))
        cdef Py_ssize_t i, count = self.agents.count, turned = 0, plain = count
        cdef double chance = 0
        if self.stepper.has_axes:
            self.stepper.axes.learn(self.agents, self.order, min(0.05 * count / self.stepper.dim, 1.0))
            chance = chance_of_turning(self.past)
        for i in range(count):
            if uniform(self.rng) < chance:
                self.parents[turned] = i
                turned += 1
            else:
                plain -= 1
                self.parents[plain] = i
        attempt.turned, self.trials.count = turned, count

    cdef void shrink(self, Py_ssize_t count) noexcept nogil:
        """Drops the worst agents. Survivors from beyond `count` fill their places."""
        agents = self.agents
        cdef Py_ssize_t j, k, moved = 0, dropped = count
        if count >= agents.count:
            return
        for k in range(count):
            if self.order[k] >= count:
                while self.order[dropped] >= count:
                    dropped += 1
                self.winners[moved], self.places[moved] = self.order[k], self.order[dropped]
                agents.score[self.order[dropped]] = agents.score[self.order[k]]
                self.order[k] = self.order[dropped]
                moved, dropped = moved + 1, dropped + 1
        for j in range(self.dim):
            x = coordinate(agents, j)
            for k in range(moved):
                x[self.places[k]] = x[self.winners[k]]
        agents.count = count
        self.attempt.archived = min(self.attempt.archived, LAYERS * count)

    cdef inline double* archived(self, Py_ssize_t k) noexcept nogil:
        return self.archive + (k % LAYERS) * self.dim * self.agents.stride + k // LAYERS

    cdef void build_block(self) noexcept nogil:
        attempt, picks, x = self.attempt, &self.stepper.picks, self.agents.x
        cdef Py_ssize_t i, a, b, first = attempt.built, count = self.agents.count
        cdef Py_ssize_t leaders = max(<Py_ssize_t>(0.11 * count + 0.5), 2)
        cdef bint turned = first < attempt.turned
        picks.count = min((attempt.turned if turned else count) - first, <Py_ssize_t>BLOCK)
        picks.size, picks.share = self.sizes + first, self.shares + first
        draw_factors(self.past, self.rng, turned, picks.count, self.sizes + first, self.shares + first)
        for i in range(picks.count):
            parent = self.parents[first + i]
            a = b = index_other_than(self.rng, count, parent)
            while b == a or b == parent:
                b = index_below(self.rng, count + attempt.archived)
            picks.x[i], picks.a[i] = x + parent, x + a
            picks.b[i] = x + b if b < count else self.archived(b - count)
            picks.p[i] = x + self.order[index_below(self.rng, leaders)]
        self.stepper.build(self.trials, first, turned)
        attempt.built += picks.count

    cdef void select(self) noexcept nogil:
        """A trial that is no worse replaces its parent, which goes to the archive."""
        agents, trials, attempt = self.agents, self.trials, self.attempt
        cdef Py_ssize_t i, j, k, won = 0
        for i in range(trials.count):
            old, new = agents.score[self.parents[i]], trials.score[i]
            if better(old, new):
                continue
            if better(new, old):
                credit(self.past, i < attempt.turned, self.sizes[i], self.shares[i], _gain(old, new))
            agents.score[self.parents[i]] = new
            if attempt.archived < LAYERS * agents.count:
                k = attempt.archived
                attempt.archived += 1
            else:
                k = index_below(self.rng, attempt.archived)
            self.winners[won], self.places[won] = i, self.archived(k) - self.archive
            won += 1
        close_generation(self.past)
        for j in range(self.dim):
            x, y, kept = coordinate(agents, j), coordinate(trials, j), self.archive + j * agents.stride
            for k in range(won):
                i = self.winners[k]
                kept[self.places[k]] = x[self.parents[i]]
                x[self.parents[i]] = y[i]


cdef inline double _gain(Score old, Score new) noexcept nogil:
    return min(old.cost - new.cost if old.violation == new.violation else old.violation - new.violation, 1e300)


cdef inline bint _agree(double a, double b) noexcept nogil:
    return a == b or fabs(a - b) <= 1e-14 * fabs(a)
