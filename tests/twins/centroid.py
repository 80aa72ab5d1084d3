import numpy as np

from twins.lockstep import best_of
from twins.sca import step


def oppose(s, x, f):
    mean, least, greatest, u = x.mean(0), x.min(0), x.max(0), s.table()
    y = 2 * mean - x
    y = np.select([y < least, y > greatest], [mean + u * (least - mean), mean + u * (greatest - mean)], y)
    return best_of(s.N, (x, f), s.evaluate(y))[:2]


def run(s, a=2, p_opposition=0.2):
    x, f = oppose(s, *s.start())
    for t in range(s.T):
        x, f = oppose(s, x, f) if s.uniform() < p_opposition else step(s, x, a - t * a / s.T)
