"""The renormalised solution, and what can be asked of it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import arguments as _arguments
from .._base.errors import warn_accuracy
from .._base.estimate import Estimate

MAX_P_SQUARED = 1e12  # in units of mass²
_MAX_POINTS = 1_000_000
_Quantity = _core.propagators.Quantity


class NoSolutionError(RuntimeError):
    """The iteration of the propagator equations failed. The message says how."""

    __module__ = "secondsheet.propagators"


def checked_conditions(beta: object, mass: object, point: object) -> tuple[float, float, float]:
    """The two masses and the renormalisation point, if they are within the solver's limits."""
    m = _arguments.real_number("mass", mass, 1e-6, 1e6)
    mu = _arguments.real_number("beta", beta, 1e-2 * m, 1e2 * m)
    return mu, m, _arguments.real_number("point", point, -m * m, 1e8 * m * m)


@dataclass(frozen=True)
class Solution:
    """Both dressed propagators, D = 1 / (Z (p² + M²)) and D′ = 1 / (Z′ (p² + M′²)).

    `solve` makes one, and its arguments are the attributes. The last axis of `z`, `mass_squared`
    and `propagator` has the constituent first and the exchanged particle second.
    """

    __module__ = "secondsheet.propagators"

    beta: float
    c: float
    mass: float
    point: float
    # (M²(0), M′²(0)) from the best grid and from the one before.
    _origins: tuple[tuple[float, ...], ...] = field(repr=False)

    def _evaluate(self, quantity: _Quantity, p_squared: ArrayLike, rtol: float) -> Estimate:
        points = _arguments.complex_array("p_squared", p_squared, MAX_P_SQUARED * self.mass**2)
        _arguments.check_size("p_squared", points.size, _MAX_POINTS)
        values, errors, obstacle = _core.propagators.evaluate(
            self.c, self._origins, quantity, points.ravel(), rtol
        )
        values, errors = values.reshape(*points.shape, 2), errors.reshape(*points.shape, 2)
        real = (points.imag == 0)[..., None] & (np.abs(values.imag) <= 0.1 * errors)
        return Estimate(np.where(real, values.real, values), 1.1 * errors, reason=obstacle)

    @property
    def z(self) -> Estimate:
        """Z and Z′, which make dD⁻¹/dp² = dD′⁻¹/dp² = 1 at the renormalisation point."""
        return _judged(_real(self._evaluate(_Quantity.z, self.point, 1e-8)), 1e-6)

    @property
    def renormalised_coupling(self) -> Estimate:
        """c Z² Z′, the coupling that goes with D and D′ in a Bethe-Salpeter equation."""
        z = self.z
        value = self.c * z.value[0] ** 2 * z.value[1]
        error = abs(value) * np.dot([2, 1], z.error / np.abs(z.value))
        return Estimate(value, error, z.converged.all(), max(z.reason))

    def mass_squared(self, p_squared: ArrayLike, *, rtol: float = 1e-8) -> Estimate:
        """M²(p²) and M′²(p²), at any complex p². Negative p² is timelike, and means p² + i0.

        Within a few percent of a threshold the tolerance may be missed, with an `AccuracyWarning`.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.
        rtol
            The relative tolerance.

        Returns
        -------
        An `Estimate`, with a last axis for the two fields.

        Examples
        --------
        >>> solution = propagators.solve(beta=1.5, c=0.1)
        >>> print(f"{solution.mass_squared(10)[0]:.4f}")
        1.0587
        """
        rtol = _arguments.tolerance(rtol)
        return _judged(self._evaluate(_Quantity.mass_squared, p_squared, rtol / 1.1), rtol)

    def propagator(self, p_squared: ArrayLike, *, rtol: float = 1e-8) -> Estimate:
        """D(p²) and D′(p²), at the same momenta as `mass_squared`.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.
        rtol
            The relative tolerance.

        Returns
        -------
        An `Estimate`, with a last axis for the two fields.

        Examples
        --------
        >>> solution = propagators.solve(beta=1.5, c=0.1)
        >>> print(f"{solution.propagator(10)[0]:.4f}")
        0.0913
        """
        rtol = _arguments.tolerance(rtol)
        inverse = self._evaluate(_Quantity.inverse, p_squared, rtol / 2)
        z = self._evaluate(_Quantity.z, self.point, rtol / 4)
        # Where the inverse is zero within its error, the error has no bound.
        with np.errstate(divide="ignore", invalid="ignore"):
            value = 1 / (z.value.real * inverse.value)
            margin = np.maximum(np.abs(inverse.value) - inverse.error, 0)
            error = np.abs(value) * (inverse.error / margin + z.error / np.abs(z.value))
        return _judged(Estimate(value, error, reason=inverse.reason), rtol)

    def pole(self, *, rtol: float = 1e-8) -> Estimate:
        """The constituent's squared pole mass, and the residue of D there, in that order.

        Parameters
        ----------
        rtol
            The relative tolerance.

        Returns
        -------
        An `Estimate` of the two numbers.

        Examples
        --------
        >>> solution = propagators.solve(beta=1.5, c=0.1)
        >>> print(f"{solution.pole()[0]:.4f}")
        0.9790
        """
        rtol = _arguments.tolerance(rtol)
        pole = _real(self._evaluate(_Quantity.pole, 0, rtol / 2))
        z = _real(self._evaluate(_Quantity.z, self.point, rtol / 4))[0]
        value = pole.value / [1, z.value]
        error = pole.error / [1, abs(z.value)] + [0, abs(value[1] * z.error / z.value)]
        return _judged(Estimate(value, error, reason=pole.reason), rtol)


def _real(estimate: Estimate) -> Estimate:
    error = estimate.error + np.abs(estimate.value.imag)
    return Estimate(estimate.value.real, error, reason=estimate.reason)


def _judged(estimate: Estimate, rtol: float) -> Estimate:
    converged = np.isfinite(estimate.error) & (estimate.error <= rtol * np.abs(estimate.value))
    if converged.all():
        return Estimate(estimate.value, estimate.error)
    reason = estimate.reason.flat[0] or "too near a threshold, a pole or rounding; raise rtol"
    missed = np.count_nonzero(~converged)
    warn_accuracy(f"{missed} of {converged.size} values miss rtol={rtol:g}: {reason}")
    return Estimate(estimate.value, estimate.error, converged, np.where(converged, "", reason))


def solve(*, beta: float, c: float, mass: float = 1.0, point: float = 1.0) -> Solution:
    """Solve the propagator equations with M(point) = mass and M′(point) = beta.

    With d = 1/(p² + M²) and L[d, d′] = π⁻² ∫ d⁴k d(k) d′(p - k), they are

        M²(p²)  = mass² - c   (L[d, d′](p²) - L[d, d′](point)),
        M′²(p²) = beta² - c/2 (L[d, d](p²) - L[d, d](point)).

    The differences are finite, and there is no cut-off.

    Parameters
    ----------
    beta
        The mass of the exchanged particle, from 0.01 to 100 times `mass`.
    c
        g²/(4π)² of the Lagrangian, which is the same at every renormalisation point. A negative
        value stands for an imaginary g.
    mass
        The mass of the constituent. All four arguments share one unit, which is m by default.
    point
        The renormalisation point p², from -mass² (on shell) to 1e8 mass².

    Returns
    -------
    A `Solution`.

    Raises
    ------
    NoSolutionError
        If the iteration fails, as it does beyond `critical_coupling`.

    Examples
    --------
    >>> solution = propagators.solve(beta=1.5, c=0.1)
    >>> print(f"{solution.mass_squared(100)[0]:.4f}")
    1.2194
    """
    beta, mass, point = checked_conditions(beta, mass, point)
    c = _arguments.real_number("c", c, -1e6 * mass**2, 1e6 * mass**2)
    try:
        origins = _core.propagators.renormalise(c, (mass**2, beta**2), point)
    except _core.propagators.NoSolution as failure:
        raise NoSolutionError(
            f"no solution at c={c:g}: {failure}; lower |c|, or see critical_coupling"
        ) from None
    return Solution(beta, c, mass, point, tuple(map(tuple, origins)))
