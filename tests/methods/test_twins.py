"""Every method asks for the points that its NumPy twin asks for, batch by batch."""

import importlib

import numpy as np
import pytest

import sca
from sca._methods import METHODS
from twins.lockstep import Lockstep

UNEVEN = [(-3.0, 5.0), (0.5, 2.0), (-400.0, -100.0)]
SWARM = {"w_max": 0.8, "w_min": 0.2, "c1": 2.0, "c2": 1.1, "v_max": 0.6}
# Beside the defaults. Together these change every option.
CHANGES = {
    "sca": [{"a": 1.3}],
    "chaotic": [],
    "fuzzy": [{"a": 1.3}],
    "aquila": [],
    "obsca": [{"a": 1.3}],
    "levy": [
        {"a": 1.3, "amplitude": "rising", "w_max": 1.0, "w_min": 0.7, "disturbance": 0.2, "decay": 2.0},
        {"batch": 2},
    ],
    "centroid": [{"a": 1.3, "p_opposition": 0.6}],
    "pso": [SWARM],
    "obpso": [{**SWARM, "p_opposition": 0.5, "weight_max": 0.1}],
    "ga": [{"p_crossover": 0.6, "p_mutation": 0.2, "elites": 3}, {"elites": 0}],
    "bat": [
        {"loudness": 0.8, "pulse_rate": 0.7, "q_min": 0.1, "q_max": 1.0, "local_step": 0.05},
        {"direction": "away", "echo": "fading"},
        {"echo": "fading", "alpha": 0.6, "gamma": 0.1},
    ],
    "fpa": [{"p_global": 0.8, "levy_scale": 0.1}, {"local_from": "candidate"}],
    "firefly": [
        {"alpha": 0.25, "alpha_decay": 0.1, "beta0": 0.8, "beta_min": 0.0, "gamma": 0.001},
        {"evaluate": "every_move"},
    ],
    "gsa": [{"g0": 30.0, "alpha": 5.0, "final_percent": 30.0}],
    "mfo": [{"b": 0.5, "distance_to": "centre"}, {"flames": "current"}],
    "mvo": [{"wep_min": 0.1, "wep_max": 0.5, "p": 3.0}],
    "abc": [{"limit": 3}, {"modification_rate": 0.4}],
    "harmony": [
        {"hmcr": 0.9, "par_min": 0.1, "par_max": 0.6, "bw_min": 0.01, "bw_max": 0.3},
        {"bw_max": 0.3, "batch": 1},
        {"bw_min": 0.3, "batch": 5},
    ],
    "sso": [
        {"females_min": 0.4, "females_max": 0.5, "threshold": 0.7, "noise": 0.02, "children": "group"},
        {"rules": "paper"},
    ],
}
# The fast sine-cosine step has its random factors in single precision.
SINGLE_PRECISION = {"sca", "chaotic", "fuzzy", "obsca", "centroid"}


def rippled(z):
    return np.sum(z**2 + 0.02 * np.sin(20 * z) ** 2, axis=1)


# Each takes points scaled to the unit cube and moved off its centre.
LANDSCAPES = {
    "positive": rippled,
    "either sign": lambda z: rippled(z) - 0.1 * z.shape[1],
    "terraced": lambda z: np.floor(8 * rippled(z)),
}


def follow(method, options, landscape, bounds, size, iterations):
    low, high = np.array(bounds).T

    def fun(x):
        return LANDSCAPES[landscape]((x - low) / (high - low) - 0.3)

    tolerance = 5e-6 if method in SINGLE_PRECISION else 1e-10
    lockstep = Lockstep(method, options, fun, bounds, size, iterations, 7, tolerance)
    importlib.import_module(f"twins.{method}").run(lockstep, **options)
    assert lockstep.optimizer.done
    assert lockstep.optimizer.result.fun == lockstep.best_value


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize(
    ("method", "options"),
    [(method, options) for method, changes in CHANGES.items() for options in [{}, *changes]],
    ids=lambda value: value if isinstance(value, str) else ",".join(value),
)
def test_a_method_follows_its_twin(method, options, landscape):
    follow(method, options, landscape, UNEVEN, size=13, iterations=24)


@pytest.mark.parametrize("method", CHANGES)
@pytest.mark.parametrize(("dim", "size"), [(1, 8), (11, 5)])
def test_other_shapes_on_the_papers_box(method, dim, size):
    follow(method, {}, "positive", [(-100.0, 100.0)] * dim, size, iterations=10)


def test_the_twins_cover_every_method_and_option():
    assert set(CHANGES) == set(sca.methods()) - {"adaptive"}
    for method, changes in CHANGES.items():
        assert {name for options in changes for name in options} == set(METHODS[method].options), method
