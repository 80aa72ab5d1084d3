import numpy as np

from twins.lockstep import best_of


def run(s, alpha=0.5, alpha_decay=1e-4 / 0.9, beta0=1, beta_min=0.2, gamma=None, evaluate="once"):
    unit, gamma = (s.unit, 1) if gamma is None else (1, gamma)

    def moved(fly, light, goal, u):
        beta = beta_min + (beta0 - beta_min) * np.exp(-gamma * np.sum(((fly - light) / unit) ** 2))
        return fly + beta * (goal - fly) + alpha * (u - 0.5) * s.width

    x, f = s.start()
    for _ in range(s.T):
        alpha *= alpha_decay ** (1 / s.T)
        x, f, _ = best_of(s.N, (x, f))
        if evaluate == "once" or np.ptp(f) == 0:
            noise = [iter(s.table(count=int(np.sum(f > brightness)))) for brightness in f]
            before = x.copy()
            for i in range(s.N):
                for k in np.flatnonzero(f < f[i]):
                    x[i] = moved(x[i], x[k], before[k], next(noise[k]))
            x, f = s.evaluate(x)
            continue
        for k in range(s.N):
            if len(dimmer := np.flatnonzero(f > f[k])):
                draws = zip(x[dimmer], s.table(count=len(dimmer)), strict=True)
                x[dimmer], f[dimmer] = s.evaluate([moved(fly, x[k], x[k], u) for fly, u in draws])
