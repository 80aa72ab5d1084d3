"""One attempt of `adaptive` on an unconstrained problem, with NumPy's own draws and eigenvectors."""

import numpy as np


def lehmer(memory, values, weights):
    """Moves the oldest slot towards the successes' mean, and makes it the newest."""
    if weights.any():
        total = weights @ values
        memory[0] += 0.55 * ((weights @ values**2 / total if total else 0) - memory[0])
        memory[:] = np.roll(memory, -1)


def step_sizes(rng, centres):
    sizes = np.zeros(len(centres))
    while (redo := sizes <= 0).any():
        sizes[redo] = centres[redo] + 0.1 * rng.standard_cauchy(redo.sum())
    return np.minimum(sizes, 1)


def picks(rng, count, archived):
    """a and b for the agents in rank order: a is the better of two, and the three all differ."""
    own = np.arange(count)
    a, b = own.copy(), own.copy()
    while (redo := a == own).any():
        a[redo] = rng.integers(count, size=(2, redo.sum())).min(axis=0)
    while (redo := (b == own) | (b == a)).any():
        b[redo] = rng.integers(count + archived, size=redo.sum())
    return a, b


def shape_of(x):
    best = x[: max(3 * len(x) // 4, x.shape[1] + 1)]
    spread = (best - best.mean(axis=0)) * (1 - 0.3 * np.arange(len(best)) / len(best))[:, None]
    return spread.T @ spread / np.sum(spread**2)


def search(fun, low, high, dim, size, iterations, seed):
    """The best cost in the cube [low, high]**dim. `fun` takes one point a column."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (size, dim))
    cost, archive, covariance = fun(x.T), np.empty((0, dim)), np.zeros((dim, dim))
    sizes, shares, rates = np.full(6, 0.6), np.repeat([[0.1], [0.7]], 6, axis=1), np.full(2, 0.2)
    for tau in np.arange(iterations) / iterations:
        n = 6 + int((size - 6) * (1 - tau) ** 1.35 + 0.5)
        kept = np.argsort(cost)[:n]
        x, cost, archive = x[kept], cost[kept], archive[: 2 * n - 1]
        covariance += 0.028 * n / dim * (shape_of(x) - covariance)
        axes = np.linalg.eigh(covariance)[1]

        odds = (rates[1] / rates[0]) ** 1.35
        turned = rng.random(n) < np.clip(odds / (1 + odds), 0.1, 0.9)
        slot = rng.integers(6, size=n)
        f, cr = step_sizes(rng, sizes[slot]), rng.normal(shares[turned.astype(int), slot], 0.1).clip(0, 1)
        a, b = picks(rng, n, len(archive))
        base, p = x.copy(), x[rng.integers(max(int((0.1 + 0.18 * n / size) * n + 0.5), 2), size=n)]
        weights = np.arange(max(n // 4, 2), 0, -1)
        central = turned & (rng.random(n) < 0.5 * tau * np.clip((size / max(dim, 10) - 5) / 10, 0, 1))
        base[central] = p[central] = np.average(x[: len(weights)], axis=0, weights=weights)

        pull, span = p - base, x[a] - np.vstack([x, archive])[b]
        wave = np.sin(2 * np.pi * rng.random((n, dim)))
        moved = (rng.random((n, dim)) < cr[:, None]) | (np.arange(dim) == rng.integers(dim, size=(n, 1)))
        plain = moved * (pull + (0.75 + 1.3 * wave) * span)
        along = (moved * (pull @ axes + (0.93 + (0.6 + 2.4 / dim) * wave) * (span @ axes))) @ axes.T
        y = base + f[:, None] * np.where(turned[:, None], along, plain)
        y = np.where(y < low, (base + low) / 2, np.where(y > high, (base + high) / 2, y))

        new = fun(y.T)
        gain = (new < cost) * (np.arange(n) - np.searchsorted(cost, new, side="right") + 1) / n
        lehmer(sizes, f, gain)
        for frame in np.unique(turned.astype(int)):
            lehmer(shares[frame], cr, gain * (turned == frame))
            rates[frame] += 0.15 * (gain[turned == frame].mean() - rates[frame])
        won = new <= cost
        for replaced in x[won]:
            if len(archive) < 2 * n - 1:
                archive = np.vstack([archive, replaced])
            else:
                archive[rng.integers(len(archive))] = replaced
        x[won], cost[won] = y[won], new[won]
    return cost.min()
