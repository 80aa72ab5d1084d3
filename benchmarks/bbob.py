"""The share of BBOB targets that each solver reaches. Needs `ioh` and `minionpy`.

A run scores the share of 51 targets, from 1e2 down to 1e-8 above the optimum, that its best value
reaches within the budget. A table entry is the mean over the 24 functions and the instances.
"""

import argparse
from collections.abc import Callable

import ioh
import numpy as np

import sca

TARGETS = np.logspace(2, -8, 51)
FUNCTIONS = range(1, 25)
CASES = ("10x10000", "10x1000", "20x1000")


class Finished(Exception):
    """The budget is spent, or the last target reached."""


class Trial:
    """One problem, counted and scored alike for every solver."""

    def __init__(self, function: int, instance: int, dim: int, budget: int) -> None:
        self.problem = ioh.get_problem(function, instance, dim)
        self.bounds = [(-5.0, 5.0)] * dim
        self.budget = self.left = budget
        self.seed = 100 * function + instance
        self.error = np.inf

    @property
    def finished(self) -> bool:
        return self.left == 0 or self.error <= TARGETS[-1]

    def rows(self, points: list[list[float]]) -> list[float]:
        values = self.problem(points[: self.left])
        self.left -= len(values)
        self.error = min(self.error, min(values) - self.problem.optimum.y)
        if self.finished:
            raise Finished
        return values

    def columns(self, points: np.ndarray) -> np.ndarray:
        return np.array(self.rows(points.T.tolist()))


def ours(method: str) -> Callable[[Trial], None]:
    def solve(trial: Trial) -> None:
        sca.minimize(
            trial.columns,
            trial.bounds,
            method=method,
            max_evals=trial.budget,
            seed=trial.seed,
            vectorized=True,
        )

    return solve


def scipy_de(trial: Trial) -> None:
    """SciPy's defaults, but a generation at a time, and with no early stop and no polish."""
    from scipy.optimize import differential_evolution

    rng = np.random.default_rng(trial.seed)
    settings = {"tol": 0, "polish": False, "vectorized": True, "updating": "deferred"}
    # It returns only when all its values are equal, and then starts afresh with what is left.
    while True:
        differential_evolution(trial.columns, trial.bounds, maxiter=trial.budget, rng=rng, **settings)


def minion(algorithm: str) -> Callable[[Trial], None]:
    def solve(trial: Trial) -> None:
        """minionpy's defaults, but with no early stop for jSO, which has no restarts."""
        import minionpy

        options = {"x_tol": -1.0, "f_tol": -1.0} if algorithm == "jSO" else None
        minionpy.Minimizer(
            trial.rows, trial.bounds, algo=algorithm, maxevals=trial.budget, seed=trial.seed, options=options
        ).optimize()

    return solve


SOLVERS = {
    "adaptive": ours("adaptive"),
    "sca": ours("sca"),
    "scipy-de": scipy_de,
    "jso": minion("jSO"),
    "rcmaes": minion("RCMAES"),
}


def share(solver: str, function: int, instance: int, case: str) -> float:
    dim, per_variable = map(int, case.split("x"))
    trial = Trial(function, instance, dim, dim * per_variable)
    try:
        SOLVERS[solver](trial)
    except (Finished, RuntimeError):  # minionpy and SciPy wrap the objective's exceptions
        if not trial.finished:
            raise
    return float(np.mean(trial.error <= TARGETS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--instances", nargs="+", type=int, default=range(6, 11), help="default: 6 to 10")
    parser.add_argument("--cases", nargs="+", default=CASES, help="DxE: D variables, E·D evaluations")
    parser.add_argument("--each", action="store_true", help="also print each function's share")
    args = parser.parse_args()
    for solver in args.solvers:
        for case in args.cases:
            shares = np.array([[share(solver, f, i, case) for i in args.instances] for f in FUNCTIONS])
            print(f"{solver:10}{case:10}{shares.mean():.3f}", flush=True)
            if args.each:
                print("   ", *(f"f{f}={s:.2f}" for f, s in zip(FUNCTIONS, shares.mean(axis=1), strict=True)))


if __name__ == "__main__":
    main()
