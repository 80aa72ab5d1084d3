"""The registry of built-in problems."""

from typing import NamedTuple


class Entry(NamedTuple):
    title: str
    box: tuple[float, float] | tuple[tuple[float, float], ...]
    """One pair for every variable, or a pair for each."""
    x_min: float | tuple[float, ...] | None
    """One number for every coordinate, or the whole point."""
    f_min: float | None = 0.0
    fixed_dim: int | None = None
    min_dim: int = 1
    f_min_per_variable: bool = False
    noisy: bool = False
    formula: str | None = None
    """The compiled formula's name, where it is not the problem's."""
    constraints: tuple[str, ...] = ()
    steps: tuple[float, ...] | None = None

    @property
    def movable(self) -> bool:
        """Whether it takes `shift=` and `rotation=`."""
        return self.fixed_dim is None


_VESSEL_LIMITS = ("shell_thickness", "head_thickness", "volume", "length")

CATALOGUE = {
    "sphere": Entry("Sphere", (-100, 100), 0.0),
    "schwefel_2_22": Entry("Schwefel 2.22", (-10, 10), 0.0),
    "schwefel_1_2": Entry("Schwefel 1.2", (-100, 100), 0.0),
    "schwefel_2_21": Entry("Schwefel 2.21", (-100, 100), 0.0),
    "rosenbrock": Entry("Rosenbrock", (-30, 30), 1.0, min_dim=2),
    "step": Entry("Step", (-100, 100), 0.0),
    "quartic": Entry("Quartic with noise", (-1.28, 1.28), 0.0, noisy=True),
    "schwefel": Entry(
        "Schwefel 2.26", (-500, 500), 420.96874635998205, -418.9828872724338, f_min_per_variable=True
    ),
    "rastrigin": Entry("Rastrigin", (-5.12, 5.12), 0.0),
    "ackley": Entry("Ackley", (-32, 32), 0.0),
    "griewank": Entry("Griewank", (-600, 600), 0.0),
    "penalized_1": Entry("Penalised 1", (-50, 50), -1.0),
    "penalized_2": Entry("Penalised 2", (-50, 50), 1.0),
    "goldstein_price": Entry("Goldstein-Price", (-2, 2), (0.0, -1.0), 3.0, fixed_dim=2),
    "six_hump_camel": Entry(
        "Six-hump camel",
        (-5, 5),
        (0.08984201310031807, -0.7126564030207396),
        -1.0316284534898774,
        fixed_dim=2,
    ),
    "spring": Entry(
        "Tension/compression spring",
        ((0.05, 2), (0.25, 1.3), (2, 15)),
        (0.05168906108276687, 0.3567177397994787, 11.28896575161386),
        0.012665232788,
        fixed_dim=3,
        constraints=("deflection", "shear_stress", "surge_frequency", "outer_diameter"),
    ),
    "welded_beam": Entry(
        "Welded beam",
        ((0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)),
        (0.20572963978608463, 3.4704886656281952, 9.036623910357973, 0.20572963978608463),
        1.7248523086,
        fixed_dim=4,
        constraints=(
            "shear_stress",
            "bending_stress",
            "deflection",
            "weld_within_bar",
            "buckling",
            "least_weld",
            "material_cost",
        ),
    ),
    "pressure_vessel": Entry(
        "Pressure vessel, plates in steps of 1/16 inch",
        ((0.0625, 6.1875), (0.0625, 6.1875), (10, 200), (10, 200)),
        (0.8125, 0.4375, 42.09844559585071, 176.63659584251482),
        6059.71433505,
        fixed_dim=4,
        constraints=_VESSEL_LIMITS,
        steps=(0.0625, 0.0625, 0, 0),
    ),
    "pressure_vessel_continuous": Entry(
        "Pressure vessel, plates of any thickness",
        ((0, 99), (0, 99), (10, 200), (10, 200)),
        (0.7781686413752182, 0.3846491626279576, 40.31961872410054, 200.0),
        5885.33277362,
        fixed_dim=4,
        formula="pressure_vessel",
        constraints=_VESSEL_LIMITS,
    ),
    "airfoil": Entry("Airfoil of least drag (needs the airfoil extra)", (-1, 1), None, None, fixed_dim=14),
}
