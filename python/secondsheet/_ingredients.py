"""What a model is made of: exchanges and propagators."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import ComplexArray, complex_array, real_number

MAX_COUPLING = 1e6
MAX_PROPAGATOR_POLES = 16


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """One exchanged scalar, a term 16π² m² c / (q² + μ²) of the kernel.

    Parameters
    ----------
    beta
        Its mass over the model's unit m, the mean of the two masses.
    mass
        Instead of `beta`, its mass μ in the units of the model's `masses`.
    c
        The coupling g²/(4πm)². Positive attracts and negative repels.
    """

    __module__ = "secondsheet"

    beta: float | None = None
    mass: float | None = None
    c: float | None = None

    def __post_init__(self) -> None:
        if (self.beta is None) == (self.mass is None):
            raise ValueError("an Exchange needs either beta or mass, and not both")
        for name, low in (("beta", 0.0), ("mass", 0.0), ("c", -MAX_COUPLING)):
            if (value := getattr(self, name)) is not None:
                high = MAX_COUPLING if name == "c" else np.inf
                object.__setattr__(self, name, real_number(name, value, low, high))

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"Exchange({', '.join(given)})"


@dataclass(frozen=True, init=False)
class Propagator:
    """A sum of poles, D(p²) = Σ residues[i] / (p² + poles[i]). It is callable.

    The lightest real pole, if there is one, is the particle that scatters.

    Parameters
    ----------
    poles
        The squared masses, in the user's units. Each is positive, or one of a conjugate pair.
    residues
        One for each pole, conjugate for a pair. A single pole has residue 1 by default.

    Examples
    --------
    >>> print(Propagator(poles=[1 + 0.3j, 1 - 0.3j], residues=[0.5, 0.5])(0.0).real.round(4))
    0.9174
    """

    __module__ = "secondsheet"

    poles: tuple[complex, ...]
    residues: tuple[complex, ...]

    def __init__(self, poles: ArrayLike, residues: ArrayLike | None = None) -> None:
        positions = np.atleast_1d(complex_array("poles", poles))
        if positions.ndim != 1 or not 1 <= positions.size <= MAX_PROPAGATOR_POLES:
            raise ValueError(f"poles must be a list of 1 to {MAX_PROPAGATOR_POLES} squared masses")
        weights = np.atleast_1d(complex_array("residues", 1 if residues is None else residues, 1e6))
        if weights.shape != positions.shape:
            raise ValueError(f"residues must have one entry for each of {positions.size} poles")
        _check_poles(positions.tolist(), weights.tolist())
        for name, array in (("poles", positions), ("residues", weights)):
            numbers = tuple(z if z.imag else z.real for z in array.tolist())
            object.__setattr__(self, name, numbers)

    def __call__(self, p_squared: ArrayLike) -> ComplexArray:
        """D at the Euclidean squared momentum `p_squared`."""
        points = complex_array("p_squared", p_squared)[..., np.newaxis]
        if np.any(points + self.poles == 0):
            raise ValueError("p_squared lies on a pole of the propagator; move off it")
        values: ComplexArray = np.sum(self.residues / (points + self.poles), axis=-1)
        return values

    @property
    def mass(self) -> float | None:
        """The mass of the lightest real pole, or None if all are complex."""
        return min((pole.real**0.5 for pole in self.poles if pole.imag == 0), default=None)


def _check_poles(poles: Sequence[complex], residues: Sequence[complex]) -> None:
    for pole, residue in zip(poles, residues, strict=True):
        if poles.count(pole) > 1:
            raise ValueError(f"poles has {pole:g} twice; give it once, with the residues added")
        if residue == 0:
            raise ValueError(f"residues has 0 for the pole {pole:g}; leave that pole out")
        if pole.imag == 0 and pole.real <= 0:
            raise ValueError(f"poles are squared masses, so {pole.real:g} must be positive")
        if pole.conjugate() not in poles:
            raise ValueError(f"poles has {pole:g} without its conjugate; add {pole.conjugate():g}")
        if residues[poles.index(pole.conjugate())] != residue.conjugate():
            raise ValueError(
                f"residues must be real for a real pole and conjugate for a conjugate pair, "
                f"which {residue:g} at the pole {pole:g} is not"
            )
