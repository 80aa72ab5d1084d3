import numpy as np


def run(s, a=2, amplitude="falling", w_max=0.9, w_min=0.4, disturbance=0.01, decay=30, batch=None):
    batch = batch or s.N
    x, _ = s.start()
    for t in range(s.T):
        tau = t / s.T
        w, r1 = w_max - (w_max - w_min) * tau, a * np.exp(tau if amplitude == "rising" else -tau)
        sine, half_r3, u = s.tables("waves", "uniforms", "uniforms")
        x, _ = s.evaluate(w * x + r1 * sine * abs(2 * half_r3 * s.best * (1 + disturbance * (2 * u - 1)) - x))
        for changed in np.split(np.arange(s.D), range(batch, s.D, batch)):
            mutants = np.tile(s.best, (len(changed), 1))
            for y, j, levy in zip(mutants, changed, s.column("levy_steps", len(changed)), strict=True):
                extent = np.ptp(x[:, j])
                ratio = min(abs(s.best[j] - x[:, j].mean()) / extent, 1) if extent else 0
                y[j] += np.exp(-decay * tau * (1 - ratio)) * levy * s.best[j]
            s.evaluate(mutants)
