import numpy as np


def quasi_opposites(s, x):
    centre = (s.low + s.high) / 2
    return s.evaluate(centre + s.table() * (s.low + s.high - x - centre))


def explore(s, x, t, split):
    u = s.uniforms(s.N)[:, None]
    partners = [s.index(s.N) for _ in range(split, s.N)]
    j = np.arange(1, s.D + 1)
    rho, theta = 10 + 0.00565 * j, 3 * np.pi / 2 - 0.005 * j
    levy = s.table("levy_steps", s.N - split)
    return (
        s.best * (1 - t / s.T) + (x.mean(0) - u[:split] * s.best),
        s.best * 0.01 * levy + x[partners] + u[split:] * rho * (np.cos(theta) - np.sin(theta)),
    )


def exploit(s, x, t, split, owners):
    u, v = s.uniforms(s.N)[:, None], s.uniforms(s.N)[:, None]
    exponent, g1 = (2 * s.uniforms(2 * (s.N - split)) - 1).reshape(-1, 2).T[:, :, None]
    quality, g2 = t ** (exponent / (1 - s.T) ** 2), 2 * (1 - t / s.T)
    levy = s.table("levy_steps", s.N - split)
    return (
        0.1 * (s.best - x.mean(0)) - u[:split] + 0.1 * (s.low + v[:split] * s.width),
        quality * s.best - g1 * u[split:] * x[owners[split:]] - g2 * 0.01 * levy + v[split:] * g1,
    )


def run(s):
    def keep(owners, y, fy):
        won = fy < f[owners]
        x[owners[won]], f[owners[won]] = y[won], fy[won]

    x, f = s.start()
    keep(np.arange(s.N), *quasi_opposites(s, x))
    for t in range(1, s.T + 1):
        heads = s.uniforms(s.N) < 0.5
        owners, split = np.r_[np.flatnonzero(heads), np.flatnonzero(~heads)[::-1]], int(heads.sum())
        moves = explore(s, x, t, split) if t <= 2 * s.T / 3 else exploit(s, x, t, split, owners)
        y, fy = s.evaluate(np.concatenate(moves))
        keep(owners, y, fy)
        keep(owners, *quasi_opposites(s, y))
