"""The Sine Cosine Algorithm and its variants. Start with `sca.minimize`."""

import importlib as _importlib
from types import ModuleType as _ModuleType

from sca._constraints import Penalty
from sca._include import get_include
from sca._methods import methods
from sca._minimize import maximize, minimize
from sca._optimizer import Optimizer
from sca._problem import Problem
from sca._problems import problem, problems, suite
from sca._result import Result
from sca._scipy import scipy_method
from sca._version import __version__

__all__ = [
    "Optimizer",
    "Penalty",
    "Problem",
    "Result",
    "__version__",
    "get_include",
    "maximize",
    "methods",
    "minimize",
    "problem",
    "problems",
    "scipy_method",
    "suite",
]

# Pickles name what they hold. These names outlive any move of the private modules.
for _stored in (Optimizer, Penalty, Problem, Result, problem):
    _stored.__module__ = __name__


def __getattr__(name: str) -> _ModuleType:
    # These load SciPy and Matplotlib, so they wait until they are used.
    if name in ("studies", "plots"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
