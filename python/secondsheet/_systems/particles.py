"""The two particles of a system: their masses and propagators, in the user's units and in m."""

import cmath
import reprlib

import numpy as np

from .._base.arguments import positive_number
from .._base.errors import warn_accuracy
from .interaction import items
from .propagator import Propagator

MIN_MASS, MAX_MASS = 1e-4, 1e3
"""The range of a propagator pole's |mass|, in units of m."""


def checked_particles(
    masses: object, propagators: object
) -> tuple[tuple[float, float], tuple[Propagator, Propagator]]:
    """The masses and the propagators, from either or both."""
    pair = (1.0, 1.0)
    if masses is not None:
        first, second = items("masses", masses, "a pair of numbers", range(2, 3))
        pair = (positive_number("masses", first), positive_number("masses", second))
        if not 1e-100 < min(pair) <= max(pair) < 1e100:
            raise ValueError("masses must lie between 1e-100 and 1e100; choose other units")
    if propagators is None:
        return pair, (Propagator(pair[0] ** 2), Propagator(pair[1] ** 2))
    what = "a Propagator or a pair of them"
    if isinstance(propagators, Propagator):
        propagators = (propagators, propagators)
    one, two = items("propagators", propagators, what, range(2, 3))
    if not (isinstance(one, Propagator) and isinstance(two, Propagator)):
        raise TypeError(f"propagators must be {what}, not {reprlib.repr(propagators)}")
    found = (one.mass or pair[0], two.mass or pair[1])
    if masses is not None and not np.allclose(found, pair, rtol=1e-9, atol=0):
        raise ValueError(
            f"masses {pair} differ from the propagators' lightest real poles {found}; "
            "leave masses out"
        )
    return found, (one, two)


def warn_of_poor_fit(propagators: tuple[Propagator, Propagator]) -> None:
    """Results are those of the sum of poles, so their errors leave out that of its fit."""
    if error := max((own.error for own in propagators if own._poor), default=0):
        warn_accuracy(
            f"propagators has a fit that is off by up to {error:.1e}, which the errors of the "
            "results leave out; fit more poles, or give Propagator(poles, residues) as the model"
        )


def scaled_poles(
    masses: tuple[float, float], particle: int, propagator: Propagator
) -> list[tuple[complex, complex]]:
    """The (mass, residue) of each pole in units of m, in a fixed order."""
    unit = (masses[0] + masses[1]) / 2
    # The two masses must add up to exactly 2, or threshold would move off sqrt_t = 1j.
    heavier = max(masses) / unit
    own = heavier if masses[particle] == max(masses) else 2 - heavier
    poles: list[tuple[complex, complex]] = []
    for pole, residue in zip(propagator.poles, propagator.residues, strict=True):
        is_particle = pole.imag == 0 and pole.real**0.5 == propagator.mass
        mass = own if is_particle else cmath.sqrt(pole) / unit
        if not MIN_MASS <= abs(mass) <= MAX_MASS:
            raise ValueError(
                f"masses and the masses of propagators' poles must be from {MIN_MASS:g} to "
                f"{MAX_MASS:g} times the mean mass {unit:g}, not {abs(mass):g} times"
            )
        poles.append((mass, residue))
    return sorted(poles, key=lambda pole: (pole[0].real, pole[0].imag))
