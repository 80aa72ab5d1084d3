"""The registry of methods."""

from sca import _adaptive
from sca._errors import resolve_name
from sca._method_spec import MethodSpec
from sca._options import Real

_AMPLITUDE = {"a": Real(2.0, above=True, high=1e6)}

_SPECS = (
    _adaptive.SPEC,
    MethodSpec(
        "sca", "SineCosine", "Sine Cosine Algorithm", "Mirjalili 2016", "N", _AMPLITUDE, thesis_stream=True
    ),
    MethodSpec(
        "chaotic", "Chaotic", "SCA with a chaotic local search", "Ji et al. 2020", "2N", thesis_stream=True
    ),
    MethodSpec(
        "fuzzy",
        "Fuzzy",
        "SCA with a greedy mutation",
        "Tsilifonis 2023",
        "2N",
        _AMPLITUDE,
        thesis_stream=True,
    ),
    MethodSpec("aquila", "Aquila", "Aquila optimiser with quasi-opposition", "Tsilifonis 2023", "2N"),
)

METHODS = {spec.name: spec for spec in _SPECS}


def lookup(name: object) -> MethodSpec:
    return METHODS[resolve_name("method", name, METHODS)]


def methods() -> list[str]:
    """The names that `method=` takes."""
    return list(METHODS)
