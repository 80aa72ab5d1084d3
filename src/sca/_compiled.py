"""Recognises users' compiled functions."""

from typing import Any

from sca_ext.function import Function


def compiled_objective(fun: Any, args: tuple[Any, ...], dim: int) -> Function | None:
    """`fun` as a compiled function, or None if it is a Python one."""
    return fun if isinstance(fun, Function) else None


def compiled_constraint(name: str, fun: Any, args: tuple[Any, ...], dim: int, size: int) -> Function | None:
    """As `compiled_objective`, for a constraint with `size` pairs of limits."""
    return fun if isinstance(fun, Function) else None
