import numpy as np

from twins.lockstep import best_of


def run(s, wep_min=0.2, wep_max=1, p=6):
    x, f = s.start()
    moves = np.arange(s.N) > 0
    for t in range(1, s.T + 1):
        wep, tdr = wep_min + (wep_max - wep_min) * t / s.T, 1 - (t / s.T) ** (1 / p)
        ranked, values, _ = best_of(s.N, (x, f))
        inflation = values / (np.linalg.norm(values) or 1)
        x[0] = ranked[0]
        for j in range(s.D):
            exchange, wormhole, u = s.column(), s.column(), s.column()
            for i in np.flatnonzero(moves & (exchange < inflation)):
                x[i, j] = ranked[s.roulette(-values), j]
            travelled = s.best[j] + np.where(wormhole / wep < 0.5, 1, -1) * tdr * (s.low[j] + u * s.width[j])
            x[:, j] = np.where(moves & (wormhole < wep), travelled, x[:, j])
        x, f = s.evaluate(x)
