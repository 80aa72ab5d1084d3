def step(s, x, r1, target=None):
    sine, r3 = s.sine_and_r3()
    return s.evaluate(x + r1 * sine * abs(r3 * (s.best if target is None else target) - x))


def run(s, a=2):
    x, _ = s.start()
    for t in range(s.T):
        x, _ = step(s, x, a - t * a / s.T)
