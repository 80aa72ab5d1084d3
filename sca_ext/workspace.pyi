from collections.abc import Callable

from sca_ext.engine import Engine
from sca_ext.evaluator import Evaluator

def make_table(build: Callable[..., tuple[Engine, Evaluator]], max_dim: int) -> object: ...
