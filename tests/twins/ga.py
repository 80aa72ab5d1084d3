import numpy as np

from twins.lockstep import best_of


def trials_until_success(s, chance):
    return int(np.ceil(np.log1p(-s.uniform()) / np.log1p(-chance)))


def run(s, p_crossover=1, p_mutation=0.01, elites=2):
    count = s.N - elites
    x, f = s.start()
    for _ in range(s.T):
        weights, children = f.max() - f if np.ptp(f) else np.ones(s.N), []
        while len(children) < count:
            mother, father = x[s.roulette(weights)], x[s.roulette(weights)]
            k = 1 + s.index(s.D - 1) if s.uniform() < p_crossover and s.D > 1 else s.D
            children += [np.r_[mother[:k], father[k:]], np.r_[father[:k], mother[k:]]]
        y = np.array(children[:count])
        for j in range(s.D):
            i = -1
            while (i := i + trials_until_success(s, p_mutation)) < count:
                y[i, j] = s.redrawn(j)
        (y, fy), (x, f, _) = s.evaluate(y), best_of(elites, (x, f))
        x, f = np.concatenate([x, y]), np.concatenate([f, fy])
