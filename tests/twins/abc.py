import itertools

import numpy as np


def run(s, limit=100, modification_rate=0):
    sources = s.N // 2
    x, f = s.start(sources)
    failures = np.zeros(sources)

    def visit(chosen):
        partners = [s.index(sources, other_than=i) for i in chosen]
        y, gaps, untouched = x[chosen], x[chosen] - x[partners], np.ones(len(chosen), bool)
        for j in range(s.D if modification_rate else 0):
            for k in np.flatnonzero(s.column(count=len(chosen)) < modification_rate):
                y[k, j] += (2 * s.uniform() - 1) * gaps[k, j]
                untouched[k] = False
        for k in np.flatnonzero(untouched):
            j = s.index(s.D)
            y[k, j] += (2 * s.uniform() - 1) * gaps[k, j]
        for i, point, value in zip(chosen, *s.evaluate(y), strict=True):
            if value < f[i]:
                x[i], f[i], failures[i] = point, value, 0
            else:
                failures[i] += 1

    for _ in range(s.T):
        visit(list(range(sources)))
        fitness = np.where(f >= 0, 1 / (1 + abs(f)), 1 + abs(f))
        chance = 0.1 + 0.9 * fitness / fitness.max()
        onlookers = (i for i in itertools.cycle(range(sources)) if s.uniform() < chance[i])
        visits = np.bincount(list(itertools.islice(onlookers, s.N - sources)))
        for done in range(visits.max()):
            visit(np.flatnonzero(visits > done))
        i = failures.argmax()
        if failures[i] > limit:
            (x[i],), (f[i],) = s.evaluate([s.redrawn(j) for j in range(s.D)])
            failures[i] = 0
