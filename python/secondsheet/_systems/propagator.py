"""A propagator as a sum of poles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import ComplexArray, complex_array, integer, tolerance
from .._base.errors import warn_accuracy
from .._pade.pole_sum import fit_pole_sum

MAX_PROPAGATOR_POLES = 16
_NEGLIGIBLE = 1e-3
"""As a pole's share of the propagator at p² = mass²."""
_POOR_FIT = 1e-3
_ROUNDING = 1e-10
"""The least relative error to which a fit is trusted."""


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
    error: float = field(default=0.0, compare=False, repr=False)
    """The largest relative deviation from what it was fitted to; 0 if it was not fitted."""

    _poor = False
    """Whether that is large, and the user did not allow it."""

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

    @classmethod
    def fit(
        cls,
        p_squared: ArrayLike | Callable[[Any], Any],
        values: ArrayLike | Callable[[Any], Any] | None = None,
        *,
        count: int | None = None,
        rtol: float | None = None,
    ) -> Propagator:
        """A sum of poles that stands for a table or a function. Its `error` says how well.

        Parameters
        ----------
        p_squared
            Euclidean squared momenta, in the user's units. They may be complex. A function given
            here alone is sampled at 0 and from 1e-3 to 1e5.
        values
            The propagator there, or a function that gives it for an array.
        count
            The largest number of poles to use, 16 by default.
        rtol
            Stop at the fewest poles that reach this error, and warn if none do. By default, poles
            are added for as long as they clearly help.

        Returns
        -------
        A `Propagator`.

        Examples
        --------
        >>> p2 = np.linspace(0, 9, 20)
        >>> fitted = Propagator.fit(p2, 0.8 / (p2 + 1) + 0.2 / (p2 + 9))
        >>> np.round(fitted.poles, 6).tolist(), fitted.error < 1e-10
        ([1.0, 9.0], True)
        """
        if callable(p_squared) and values is None:
            p_squared, values = np.r_[0, np.geomspace(1e-3, 1e5, 160)], p_squared
        most = (
            MAX_PROPAGATOR_POLES
            if count is None
            else integer("count", count, 1, MAX_PROPAGATOR_POLES)
        )
        poles, residues, error = fit_pole_sum(
            p_squared, values, most, None if rtol is None else tolerance(rtol)
        )
        # Moving a pole by less than this changes no row by more than the fit's error.
        resolution = max(error, _ROUNDING) * np.abs(complex_array("p_squared", p_squared)).min()
        if np.any((np.abs(poles) <= resolution) | ((poles.imag == 0) & (poles.real <= 0))):
            raise ValueError(
                "values have a massless or tachyonic pole, which a Propagator cannot hold; give "
                "the particle a mass"
            )
        fitted = cls(poles, residues)
        if mass := fitted.mass:
            own = fitted.residues[int(np.abs(np.subtract(fitted.poles, mass**2)).argmin())]
            if abs(own) < _NEGLIGIBLE * 2 * mass**2 * abs(fitted(mass**2)):
                warn_accuracy(
                    f"the fit's lightest real pole, at the mass {mass:.4g}, has a negligible "
                    "residue, but a Model would take it for the particle; lower count"
                )
        vars(fitted).update(error=error, _poor=rtol is None and error > _POOR_FIT)
        return fitted

    def __call__(self, p_squared: ArrayLike) -> ComplexArray:
        """D at the Euclidean squared momentum `p_squared`.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.

        Returns
        -------
        Its values, in the shape of the argument.

        Examples
        --------
        >>> print(f"{Propagator([1, 4], [1, 0.5])(1):.4f}")
        0.6000+0.0000j
        """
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
