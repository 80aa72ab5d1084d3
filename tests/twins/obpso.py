import numpy as np

from twins.lockstep import best_of
from twins.pso import Swarm


def run(s, p_opposition=0.3, weight_max=None, **options):
    weight_max, cauchy_max = (s.unit, 100) if weight_max is None else (weight_max, s.width / 2)
    swarm = Swarm(s, **options)
    for t in range(1, s.T + 1):
        if s.uniform() < p_opposition:
            opposites = s.evaluate(swarm.x.min(0) + swarm.x.max(0) - swarm.x)
            swarm.x, swarm.f, order = best_of(s.N, (swarm.x, swarm.f), opposites)
            swarm.v, swarm.p, swarm.fp = (part[order % s.N] for part in (swarm.v, swarm.p, swarm.fp))
            swarm.remember()
        else:
            swarm.fly(t)
        cauchy = np.clip(np.tan(np.pi * (s.uniforms(s.D) - 0.5)), -cauchy_max, cauchy_max)
        s.evaluate(s.best + np.clip(swarm.v.mean(0), -weight_max, weight_max) * cauchy)
