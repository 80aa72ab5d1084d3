"""How often, and how soon, the default method reaches the best known engineering designs."""

import argparse
import statistics

import sca

NAMES = ("spring", "welded_beam", "pressure_vessel", "pressure_vessel_continuous")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    runs = parser.parse_args().runs
    for name in NAMES:
        problem = sca.problem(name)
        target = problem.f_min * (1 + 1e-6)
        results = [sca.minimize(problem, seed=seed, target=target) for seed in range(runs)]
        reached = sum(result.feasible and result.fun <= target for result in results)
        median = statistics.median(result.nfev for result in results)
        print(f"{name:28}{reached} of {runs}, median {median:,.0f} evaluations", flush=True)


if __name__ == "__main__":
    main()
