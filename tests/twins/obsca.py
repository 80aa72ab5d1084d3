from twins.lockstep import best_of
from twins.sca import step


def run(s, a=2):
    def oppose(x, f):
        return best_of(s.N, (x, f), s.evaluate(s.low + s.high - x))[0]

    x = oppose(*s.start())
    for t in range(s.T):
        x = oppose(*step(s, x, a - t * a / s.T))
