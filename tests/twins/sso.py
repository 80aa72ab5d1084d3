import numpy as np

from twins.lockstep import merits, round_half_up


def distances(s, x, i):
    return np.linalg.norm((x - x[i]) / s.unit, axis=1)


def move(s, x, w, females, p, noise, paper):
    def vibration(d, k):
        return w[k] * np.exp(-(d[k] ** 2)) if paper else 2 * w[k] * np.exp(-s.uniform() * (d[k] / 200) ** 2)

    female, b = np.arange(s.N) < females, w.argmax()
    follower = ~female & (w < np.median(w[females:]))
    to_c, to_b = np.zeros_like(x), np.zeros_like(x)
    for i in np.flatnonzero(~follower):
        d = distances(s, x, i)
        heard = w > w[i] if female[i] else female & (paper | (w > w[i]))
        if heard.any():
            c = np.where(heard, d, np.inf).argmin()
            to_c[i] = vibration(d, c) * (x[c] - x[i])
        if female[i]:
            to_b[i] = vibration(d, b) * ((x[b] if paper else s.best) - x[i])
            if not (s.uniform() < p if paper else s.uniform() >= p):
                to_c[i], to_b[i] = -to_c[i], -to_b[i]
    to_mean = np.average(x, axis=0, weights=w * ~female if paper else w) - x
    y = x.copy()
    for j in range(s.D):
        u1, u2, u3 = s.column(), s.column(), s.column()
        male_step = (u2 if paper else 2 * u2 - 0.5) * np.where(follower, to_mean[:, j], to_c[:, j])
        y[:, j] += np.where(female, u1 * to_c[:, j] + u2 * to_b[:, j], male_step)
        y[:, j] += noise[j] * (s.column() if paper else 2 * p) * (u3 - 0.5)
        s.redraw_outside(y[:, j], j)
    return s.evaluate(y)


def mate(s, x, f, females, paper, children):
    w, groups = 0.001 + merits(f), []
    radius = np.sum((s.width if paper else np.ptp(x, axis=0)) / s.unit) / (2 * s.D)
    for male in females + np.flatnonzero(w[females:] > np.median(w[females:])):
        group = np.r_[male, np.flatnonzero(distances(s, x, male)[:females] < radius)]
        if len(group) > 1:
            groups = [*groups, group] if children == "one" else [group] * len(group) + groups[len(group) :]
    if groups:
        y, fy = s.evaluate([[x[group[s.roulette(w[group])], j] for j in range(s.D)] for group in groups])
        for child, slot in zip(
            np.argsort(fy, kind="stable"), np.argsort(f, kind="stable")[::-1], strict=False
        ):
            if fy[child] < f[slot]:
                x[slot], f[slot] = y[child], fy[child]


def run(s, females_min=0.65, females_max=0.9, threshold=None, noise=None, rules="program", children="one"):
    paper, noise = rules == "paper", s.unit if noise is None else np.full(s.D, noise)
    x, f = s.start()
    females = min(round_half_up(s.N * (females_min + (females_max - females_min) * s.uniform())), s.N - 1)
    for t in range(1, s.T + 1):
        if t > 1:
            mate(s, x, f, females, paper, children)
        p = threshold or (0.7 if paper else np.exp(-0.1 - 2.9 * (t - 1) / (s.T - 1)))
        x, f = move(s, x, 0.001 + merits(f), females, p, noise, paper)
