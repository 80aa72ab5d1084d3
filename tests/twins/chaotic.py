from twins.sca import step


def run(s):
    x, _ = s.start()
    y = s.uniform()
    for t in range(s.T):
        tau = t / s.T
        x, _ = step(s, x, 4 * (1 - tau) * (1 - 2 ** (tau - 1)))
        reach, candidates = (s.T - t + 1) / s.T, []
        for _ in range(s.N):
            candidates.append((1 - reach) * s.best + reach * (s.low + y * s.width))
            y = 4 * y * (1 - y)
        s.evaluate(candidates)
