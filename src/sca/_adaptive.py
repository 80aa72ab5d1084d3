"""The default method's entry in the registry."""

import math

from sca._method_spec import MethodSpec

_SMALLEST = 4
# About 100 MB in all, with the trials and the archive.
_MAX_COORDINATES = 3_000_000


def default_population(dim: int, max_iter: float, max_evals: float) -> int:
    """More agents for a larger budget: they search more widely and converge later."""
    per_variable = min(max_evals / dim, 10_000)
    count = 0.18 * math.sqrt(per_variable) * min(dim, math.sqrt(20 * dim))
    return max(round(min(count, max(max_iter / 2, 20), _MAX_COORDINATES / dim)), 2 * _SMALLEST)


SPEC = MethodSpec(
    "adaptive",
    "Adaptive",
    "Unbiased SCA with success-history adaptation",
    "this package, after Tanabe and Fukunaga 2014",
    "N, shrinking",
    min_population=_SMALLEST,
    population=default_population,
)
