import numpy as np


class Swarm:
    def __init__(self, s, w_max=0.9, w_min=0.4, c1=1.429, c2=1.429, v_max=None):
        self.s, self.w_max, self.w_min, self.c1, self.c2 = s, w_max, w_min, c1, c2
        self.v_max = s.unit if v_max is None else v_max
        self.x, self.f = s.start()
        self.v, self.p, self.fp = np.zeros_like(self.x), self.x.copy(), self.f.copy()

    def fly(self, t):
        s, x = self.s, self.x
        w = self.w_max - (self.w_max - self.w_min) * t / s.T
        u1, u2 = s.tables("uniforms", "uniforms")
        v = w * self.v + self.c1 * u1 * (self.p - x) + self.c2 * u2 * (s.best - x)
        self.v = np.clip(v, -self.v_max, self.v_max)
        self.x, self.f = s.evaluate(x + self.v)
        self.remember()

    def remember(self):
        won = self.f < self.fp
        self.p[won], self.fp[won] = self.x[won], self.f[won]


def run(s, **options):
    swarm = Swarm(s, **options)
    for t in range(1, s.T + 1):
        swarm.fly(t)
