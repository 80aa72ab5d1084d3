"""Fits a * exp(-k t) + c to measurements, with no Python in the loop. Run: python fit_decay.py"""

import ctypes

import numpy as np
from numba import carray, cfunc, types
from scipy import LowLevelCallable
from scipy.optimize import NonlinearConstraint

import sca

SAMPLES = 50
ONE_POINT = types.double(types.intc, types.CPointer(types.double), types.voidptr)


@cfunc(ONE_POINT)
def squared_error(dim, x, data):
    samples = carray(data, (SAMPLES, 2), np.float64)
    total = 0.0
    for i in range(SAMPLES):
        total += (x[0] * np.exp(-x[1] * samples[i, 0]) + x[2] - samples[i, 1]) ** 2
    return total


@cfunc(ONE_POINT)
def starting_value(dim, x, data):
    return x[0] + x[2]


times = np.linspace(0, 5, SAMPLES)
measured = np.column_stack([times, 2.5 * np.exp(-1.3 * times) + 0.5])

result = sca.minimize(
    # A cfunc goes in as it is. LowLevelCallable adds the pointer that arrives as `data`.
    LowLevelCallable(squared_error.ctypes, measured.ctypes.data_as(ctypes.c_void_p)),
    [(0, 10), (0, 5), (-2, 2)],
    constraints=NonlinearConstraint(starting_value, 0, 4),
    seed=1,
)
print("a = {:.3f}, k = {:.3f}, c = {:.3f}".format(*result.x))
