from twins.sca import step


def run(s, a=2):
    x, f = s.start()
    target, target_value = s.best, s.best_value
    for t in range(s.T):
        x, f = step(s, x, a - t * a / s.T, target)
        y = x.copy()
        for i, j in enumerate([s.index(s.D) for _ in range(s.N)]):
            y[i, j] = s.redrawn(j)
        y, fy = s.evaluate(y)
        won = fy < f
        x[won], f[won] = y[won], fy[won]
        if f.min() < target_value:
            target, target_value = x[f.argmin()].copy(), f.min()
