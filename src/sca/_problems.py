"""Makes the built-in problems and the papers' suites."""

import functools
from typing import Any

import numpy as np

from sca._bounds import MAX_DIM, parse_bounds
from sca._catalogue import CATALOGUE, Entry
from sca._checks import whole_number
from sca._errors import InputError, resolve_name
from sca._problem import Problem
from sca_ext.function import Formula

__all__ = ["CATALOGUE", "problem", "problems", "suite"]

DEFAULT_DIM = 30

_THESIS = (
    *("schwefel", "sphere", "rastrigin", "griewank", "ackley", "step", "goldstein_price", "six_hump_camel"),
    *(
        "rosenbrock",
        "quartic",
        "schwefel_2_21",
        "schwefel_2_22",
        "schwefel_1_2",
        "penalized_2",
        "penalized_1",
    ),
)


def problems() -> list[str]:
    """The names that `problem` takes."""
    return list(CATALOGUE)


def problem(name: str, dim: int | None = None, *, bounds: Any = None, **settings: Any) -> Problem:
    """A built-in problem. `bounds` is one (low, high) pair for every variable, or a pair for each."""
    name = resolve_name("problem", name, CATALOGUE)
    entry = CATALOGUE[name]
    dim = _checked_dim(name, entry, dim)
    if name == "airfoil":
        from sca._airfoil import make_problem

        if bounds is not None:
            raise InputError("airfoil takes no bounds: its variables span the zones of its control points")
        return make_problem(**settings)
    for key in settings:
        resolve_name(f"{name} setting", key, ())

    lower, upper = parse_bounds(entry.box if bounds is None else bounds, dim)
    x_min = np.broadcast_to(np.array(entry.x_min, dtype=float), dim)
    known = bool(np.all((lower <= x_min) & (x_min <= upper)))
    made = Problem(
        name,
        Formula(entry.formula or name, dim, 1 + len(entry.constraints)),
        np.column_stack([lower, upper]),
        constraint_names=entry.constraints,
        f_min=(entry.f_min or 0.0) * (dim if entry.f_min_per_variable else 1) if known else None,
        x_min=x_min if known else None,
        steps=entry.steps,
        noisy=entry.noisy,
    )
    made._recipe = functools.partial(problem, name, dim, bounds=None if bounds is None else made.bounds)
    return made


def _checked_dim(name: str, entry: Entry, dim: Any) -> int:
    if dim is None:
        return entry.fixed_dim or DEFAULT_DIM
    checked = whole_number(f"dim of {name}", dim, entry.min_dim, MAX_DIM)
    if entry.fixed_dim not in (None, checked):
        raise InputError(f"dim of {name} must be {entry.fixed_dim} or left out; got {dim}")
    return checked


def suite(name: str, dim: int | None = None) -> dict[str, Problem]:
    """A paper's functions under its own ids. Those of a fixed dimension keep it."""
    resolve_name("suite", name, ("thesis",))
    return {
        f"f{number}": problem(function, None if CATALOGUE[function].fixed_dim else dim)
        for number, function in enumerate(_THESIS, 1)
    }
