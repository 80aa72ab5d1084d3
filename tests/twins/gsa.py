import numpy as np

from twins.lockstep import merits, round_half_up


def run(s, g0=None, alpha=20, final_percent=2):
    unit, g0 = (s.unit, 100) if g0 is None else (1, g0)
    x, f = s.start()
    v = np.zeros_like(x)
    for t in range(1, s.T + 1):
        tau, mass = t / s.T, merits(f) / merits(f).sum()
        count = max(1, round_half_up(s.N * (final_percent + (100 - final_percent) * (1 - tau)) / 100))
        inertia, force = s.table(), 0
        for k in np.argsort(-mass, kind="stable")[:count]:
            distance = np.linalg.norm((x[k] - x) / unit, axis=1, keepdims=True)
            force += s.table() * mass[k] * (x[k] - x) / (distance + 2.0**-52)
        v = inertia * v + g0 * np.exp(-alpha * tau) * force
        x = x + v
        for j in range(s.D):
            s.redraw_outside(x[:, j], j)
        x, f = s.evaluate(x)
