import numpy as np


def run(
    s,
    loudness=0.5,
    pulse_rate=0.5,
    q_min=0,
    q_max=2,
    local_step=None,
    direction="towards",
    echo="constant",
    alpha=0.9,
    gamma=0.9,
):
    fading = echo == "fading"
    step = s.unit * (1 if fading else 0.001) if local_step is None else local_step
    x, f = s.start()
    last_best = np.flatnonzero(f == f.min())[-1]
    g, fg = x[last_best].copy(), f[last_best]
    v, loud, rate = np.zeros_like(x), np.full(s.N, loudness), np.full(s.N, pulse_rate)
    for t in range(1, s.T + 1):
        u, pulse = s.uniforms(2 * s.N).reshape(-1, 2).T
        q = q_min + (q_min - q_max if direction == "towards" else q_max - q_min) * u
        v += q[:, None] * (x - g)
        walk = (2 * s.table() - 1) * loud.mean() if fading else s.table("normals")
        y, fy = s.evaluate(np.where((pulse > rate)[:, None], g + step * walk, x + v))
        for i, chance in enumerate(s.column()):
            if fy[i] <= f[i] and chance < loud[i]:
                x[i], f[i] = y[i], fy[i]
                if fading:
                    loud[i], rate[i] = alpha * loud[i], pulse_rate * (1 - np.exp(-gamma * t))
            if fy[i] <= fg:
                g, fg = y[i], fy[i]
