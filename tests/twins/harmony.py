import numpy as np

from twins.lockstep import best_of


def run(s, hmcr=0.7, par_min=0.3, par_max=0.9, bw_min=None, bw_max=None, batch=None):
    if bw_max is None:
        bw_max = 0.5 * s.unit if bw_min is None else bw_min * 0.5 / 0.2
    if bw_min is None:
        bw_min = bw_max * 0.2 / 0.5
    batch = batch or s.N
    x, f = s.start()
    for t in range(s.T):
        for steps in np.split(t * s.N + np.arange(1, s.N + 1), range(batch, s.N, batch)):
            progress = steps[:, None] / (s.N * s.T)
            par, bw = par_min + (par_max - par_min) * progress, bw_max * (bw_min / bw_max) ** progress
            member, recall, adjust, u = s.tables(*["uniforms"] * 4, count=len(steps))
            recalled = x[(member * s.N).astype(int), np.arange(s.D)] + (adjust < par) * bw * (2 * u - 1)
            new = s.evaluate(np.where(recall < hmcr, recalled, s.low + u * s.width))
            x, f, _ = best_of(s.N, new, (x, f))
