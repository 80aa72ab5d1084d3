"""Prints mealpy's seconds an evaluation. It runs in an environment of its own, since mealpy pins NumPy."""

import sys
import time

from mealpy import SCA, FloatVar

dim, population, iterations = map(int, sys.argv[1:])
problem = {
    "obj_func": lambda x: x @ x,
    "bounds": FloatVar(lb=[-100.0] * dim, ub=[100.0] * dim),
    "minmax": "min",
    "log_to": None,
}
solver = SCA.DevSCA(epoch=iterations, pop_size=population)
started = time.perf_counter()
solver.solve(problem, seed=1)
print((time.perf_counter() - started) / (population * (iterations + 1)))
