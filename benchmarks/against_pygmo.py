"""`pso`, `ga` and `abc` beside pygmo's, each package on its own compiled Rastrigin."""

import time
from collections.abc import Callable
from functools import partial

import pygmo

import sca
from timing import medians, table

DIM, AGENTS, ITERATIONS = 100, 100, 500
# Ours, pygmo's, and pygmo's population: a colony of 100 bees has 50 food sources in both packages.
PAIRS = (("pso", "pso", AGENTS), ("ga", "sga", AGENTS), ("abc", "bee_colony", AGENTS // 2))


def ours(method: str) -> int:
    problem = sca.problem("rastrigin", dim=DIM)
    return sca.minimize(problem, method=method, population=AGENTS, max_iter=ITERATIONS, seed=1).nfev


def theirs(name: str, size: int) -> int:
    solver = pygmo.algorithm(getattr(pygmo, name)(gen=ITERATIONS, seed=1))
    return solver.evolve(pygmo.population(pygmo.rastrigin(DIM), size, seed=1)).problem.get_fevals()


def microseconds_each(solve: Callable[[], int]) -> float:
    started = time.thread_time()
    evaluations = solve()
    return 1e6 * (time.thread_time() - started) / evaluations


def measure() -> list[tuple[str, float, str, float, float]]:
    """Our method, its µs an evaluation, pygmo's method, its µs, and how many times as fast ours is."""
    rows = []
    for method, name, size in PAIRS:
        solvers = {"ours": partial(ours, method), "theirs": partial(theirs, name, size)}
        cost = medians({side: partial(microseconds_each, solve) for side, solve in solvers.items()})
        rows.append((method, cost["ours"], name, cost["theirs"], cost["theirs"] / cost["ours"]))
    return rows


def report() -> str:
    headings = ("Method", "µs an evaluation", "pygmo's method", "µs an evaluation", "Times as fast")
    return table(headings, measure())


if __name__ == "__main__":
    print(report())
