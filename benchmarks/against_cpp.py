"""`sca` beside plain C++ and vectorised NumPy, on built-in functions."""

import functools
import math
import os
import subprocess
from pathlib import Path

import numpy as np

import sca
from sca_ext.kernels.dispatch import INSTRUCTION_SET, SUPPORTED
from timing import BUILD, FULL_SIZE, HERE, Trial, figure, in_fresh_python, medians, numbers_from, table, timed

OPTIMISED = "-O3 -march=native"
REFERENCE = f"Plain C++, {OPTIMISED}"


@functools.cache
def compiled(flags: str) -> Path:
    BUILD.mkdir(parents=True, exist_ok=True)
    program = BUILD / f"plain_sca{flags.split()[0]}"
    compiler = os.environ.get("CXX", "c++")
    subprocess.run(
        [compiler, "-std=c++17", *flags.split(), HERE / "plain_sca.cpp", "-o", program], check=True
    )
    return program


def plain(name: str, flags: str = OPTIMISED) -> Trial:
    return lambda: numbers_from([compiled(flags), name, 100, 100, 2000, 1])[1]


def ours(name: str, **keywords: object) -> Trial:
    return timed(sca.minimize, sca.problem(name, 100), method="sca", **FULL_SIZE, **keywords)


def ours_built_for(instruction_set: str) -> Trial:
    code = (
        "import sca, timeit; p = sca.problem('sphere', 100); "
        f"print(timeit.repeat(lambda: sca.minimize(p, method='sca', **{FULL_SIZE}), number=1, repeat=2)[-1])"
    )
    return lambda: in_fresh_python(code, SCA_SIMD=instruction_set)


def numpy_sca(costs, dim: int, population: int, max_iter: int, seed: int) -> float:
    """SCA on whole arrays, with one sine for the papers' sine or cosine. `costs` takes one agent a row."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(-100, 100, (population, dim))
    least, best = math.inf, x[0]
    for t in range(max_iter + 1):
        values = costs(x)
        winner = values.argmin()
        if values[winner] < least:
            least, best = values[winner], x[winner].copy()
        angle, weight = rng.random((2, *x.shape), dtype=np.float32)
        x += (2 - 2 * t / max_iter) * np.sin(2 * math.pi * angle) * np.abs(weight * (2 * best) - x)
        np.clip(x, -100, 100, out=x)
    return least


def check_same_points() -> None:
    for name in ("sphere", "rastrigin", "griewank", "ackley"):
        theirs = numbers_from([compiled("-O0"), name, 10, 20, 100, 1])[0]
        same = sca.minimize(
            sca.problem(name, 10), method="sca", population=20, max_iter=100, seed=1, stream="thesis"
        )
        if not math.isclose(same.fun, theirs, rel_tol=1e-9):
            raise SystemExit(f"the C++ program runs another algorithm on {name}: {theirs} against {same.fun}")


def sphere() -> str:
    check_same_points()
    trials = {
        "Plain C++, -O0": plain("sphere", "-O0"),
        REFERENCE: plain("sphere"),
        "Vectorised NumPy": timed(numpy_sca, lambda x: np.einsum("ij,ij->i", x, x), 100, **FULL_SIZE),
        "sca, thesis stream": ours("sphere", stream="thesis"),
        **{f"sca, {name}": ours_built_for(name) for name in SUPPORTED},
    }
    seconds = medians(trials, 7)
    draw({label: seconds[REFERENCE] / taken for label, taken in seconds.items()})
    rows = [
        (label, 1e3 * taken, f"{figure(seconds[REFERENCE] / taken)}×") for label, taken in seconds.items()
    ]
    return table(["Program", "ms a run", "Speed"], rows)


def functions() -> str:
    rows = []
    for name in ("rastrigin", "griewank", "ackley"):
        seconds = medians({"plain": plain(name), "ours": ours(name)})
        speed = f"{figure(seconds['plain'] / seconds['ours'])}×"
        rows.append((f"`{name}`", 1e3 * seconds["plain"], 1e3 * seconds["ours"], speed))
    return table(["Function", "Plain C++ at -O3, ms", f"sca, {INSTRUCTION_SET}, ms", "Speed"], rows)


def draw(speeds: dict[str, float]) -> None:
    from matplotlib.figure import Figure

    chart = Figure(figsize=(7.2, 3.1), layout="constrained")
    axes = chart.subplots()
    colours = ["#1f6fb4" if label.startswith("sca") else "#a3a9b0" for label in speeds]
    bars = axes.barh(list(speeds), list(speeds.values()), color=colours, height=0.65)
    axes.bar_label(bars, [f"{speed:.2g}×" for speed in speeds.values()], padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.08)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel("Speed against plain C++ at -O3 (longer is faster)")
    axes.set_title("SCA on the sphere: 100 variables, 100 agents, 2000 iterations, one core", fontsize=9)
    chart.savefig(HERE.parent / "docs" / "img" / "speed.png", dpi=130)
