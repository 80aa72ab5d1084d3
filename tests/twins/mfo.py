import numpy as np

from twins.lockstep import best_of, round_half_up


def run(s, b=1, distance_to="own_flame", flames="lagging"):
    moths = s.start()
    fire, values, _ = best_of(s.N, moths)
    for t in range(1, s.T + 1):
        active = round_half_up(s.N - t * (s.N - 1) / s.T)
        centre = fire[np.minimum(np.arange(s.N), active - 1)]
        distance = abs((fire if distance_to == "own_flame" else centre) - moths[0])
        turn = 1 + (-1 - t / s.T - 1) * s.table()
        previous, moths = moths, s.evaluate(distance * np.exp(b * turn) * np.cos(2 * np.pi * turn) + centre)
        fire, values, _ = best_of(s.N, previous if flames == "lagging" else moths, (fire, values))
