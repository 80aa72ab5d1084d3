import numpy as np


def run(s, p_global=0.2, levy_scale=0.01, local_from="flower"):
    x, f = s.start()
    last_best = np.flatnonzero(f == f.min())[-1]
    y, g, fg = x.copy(), x[last_best].copy(), f[last_best]
    for _ in range(s.T):
        far = []
        for i in range(s.N):
            if s.uniform() < p_global:
                far.append(i)
            else:
                share, a = s.uniform(), s.index(s.N)
                y[i] = (x[i] if local_from == "flower" else y[i]) + share * (x[a] - x[s.index(s.N, a)])
        y[far] = x[far] + levy_scale * s.table("levy_steps", len(far)) * (x[far] - g)
        y, fy = s.evaluate(y)
        for i in range(s.N):
            if fy[i] <= f[i]:
                x[i], f[i] = y[i], fy[i]
            if fy[i] <= fg:
                g, fg = y[i].copy(), fy[i]
