"""An interaction or a quark from a table with errors, as the lattice gives them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from .._base.arguments import RealArray, integer, one_of, positive_number, real_array
from .._base.errors import warn_accuracy
from .._pade.pole_sum import MAX_POINTS
from .._systems.qcd.gluons import (
    CUTOFF,
    RENORMALISATION_POINT,
    Gluon,
    Interaction,
    checked_interaction,
)
from .._systems.qcd.quarks import PoleQuark
from .covariance import Covariance
from .prediction import Optimum, Prediction, predict

_MASSES = np.geomspace(0.5, 2, 7)
"""In GeV: where the gluon's form may have its singularity."""
_MOST_TERMS, _MOST_POLES = 16, 6
_PENALTY = 2
"""On χ² for each parameter, which is Akaike's rule."""
_LIGHTEST, _HEAVIEST = 0.1, 100.0
"""The real part of a pole's mass, in GeV."""
_STARTS = 12
_POOR = 5
"""In standard deviations of χ²."""


@dataclass(frozen=True, eq=False, repr=False)
class TableFit:
    """The result of `fit_interaction` or `fit_quark`.

    Attributes
    ----------
    model
        The `Interaction` or the `PoleQuark`.
    chi2, dof
        χ², and the number of values less that of the parameters.
    """

    __module__ = "secondsheet.qcd"

    model: Any
    chi2: float
    dof: int
    _optimum: Optimum = field(kw_only=True)
    _covariance: Covariance = field(kw_only=True)

    def predict(self, observable: Callable[[Any], Any]) -> Prediction:
        """Anything that follows from the model, with the uncertainty that the table leaves in it.

        It is solved for twice for each parameter. The uncertainty is that of the parameters, and
        leaves out the choice of the form that was fitted.

        Parameters
        ----------
        observable
            A function that takes such a model, and returns numbers or an `Estimate`.

        Returns
        -------
        A `Prediction`.

        Examples
        --------
        >>> p2, ones = np.linspace(0.1, 4, 20), np.ones(20)
        >>> found = qcd.fit_quark(qcd.Gaussian(), p2, 0.5 * ones, ones, 0.01, 0.01)
        >>> pole = found.predict(lambda quark: quark.poles()[0].real)
        >>> print(f"{pole.value:.3f} {pole.uncertainty:.3f}")
        0.250 0.002
        """
        if not callable(observable):
            raise TypeError("observable must be a function of the fitted model")
        return predict(observable, self._optimum, self._covariance)

    def __repr__(self) -> str:
        count = len(self._optimum.point)
        return (
            f"{type(self.model).__name__} with {count} parameters: χ² = {self.chi2:.6g} for "
            f"{self.dof} degrees of freedom"
        )


def _columns(p_squared: ArrayLike, **columns: ArrayLike) -> list[RealArray]:
    """One number stands for a whole column of errors."""
    x = real_array("p_squared", p_squared, 0, 1e8)
    if x.ndim != 1 or not 6 <= len(np.unique(x)) <= len(x) <= MAX_POINTS:
        raise ValueError(f"p_squared must be a list of 6 to {MAX_POINTS:,} different numbers")
    found = [x]
    for name, column in columns.items():
        own, is_error = real_array(name, column, -1e12, 1e12), name.endswith("errors")
        if own.shape != x.shape and (own.ndim or not is_error):
            raise ValueError(f"{name} must have one number for each of the {len(x)} in p_squared")
        if is_error and not np.all(own > 0):
            raise ValueError(f"{name} must be positive")
        found.append(np.broadcast_to(own, x.shape))
    return found


def _result(
    build: Callable[[RealArray], Any],
    residuals: Callable[[RealArray], RealArray],
    jacobian: RealArray,
    point: RealArray,
    sizes: RealArray,
    bounds: Any = (-math.inf, math.inf),
) -> TableFit:
    misses = residuals(point)
    chi2, dof = float(misses @ misses), len(misses) - len(point)
    if scaled := chi2 > dof + _POOR * math.sqrt(2 * dof):
        warn_accuracy(
            f"the fit has χ² = {chi2:.4g} for {dof} degrees of freedom, so its uncertainties are "
            "scaled up; check the table's errors"
        )

    def curvature(step: RealArray) -> RealArray:
        return residuals(point + step) - misses - jacobian @ step

    optimum = Optimum(build(point), point, bounds[0], bounds[1], build, curvature)
    covariance = Covariance(jacobian, sizes, chi2 / dof if scaled else 1, exact=True)
    return TableFit(optimum.model, chi2, dof, _optimum=optimum, _covariance=covariance)


@dataclass(frozen=True)
class _GluonForm:
    """A polynomial in (s - μ²)/(s + μ²), times a function that falls as the one-loop coupling."""

    square: float
    coefficients: tuple[float, ...]

    def __call__(self, s: Any) -> Any:
        return self.terms(s, self.square, len(self.coefficients)) @ self.coefficients

    @staticmethod
    def terms(s: Any, square: float, count: int) -> Any:
        falling = 1 / ((s + square) * np.log(math.e + s / square))
        return chebyshev.chebvander((s - square) / (s + square), count - 1) * falling[..., None]


def fit_interaction(
    p_squared: ArrayLike,
    values: ArrayLike,
    errors: ArrayLike,
    *,
    of: str = "gluon",
    factor: float = 1.0,
    cutoff: float = CUTOFF,
    renormalised_at: float | None = RENORMALISATION_POINT,
    z2_squared: bool = False,
) -> TableFit:
    """An `Interaction` that follows a table of the gluon or of the coupling.

    𝒢 is a polynomial in (l² - μ²)/(l² + μ²), over (l² + μ²) ln(e + l²/μ²). So it is finite at 0,
    and past the table it falls as the one-loop coupling. Akaike's rule chooses μ and the degree.

    Parameters
    ----------
    p_squared
        The squared momenta, in GeV².
    values
        𝒢 in GeV⁻², or the coupling α in 𝒢 = 4πα/l².
    errors
        Their standard deviations, which count as uncorrelated.
    of
        "gluon" or "coupling".
    factor
        It multiplies 𝒢, as g² and any strength of the vertex do a gluon's propagator.
    cutoff
        As for an `Interaction`.
    renormalised_at
        As for an `Interaction`.
    z2_squared
        As for an `Interaction`.

    Returns
    -------
    A `TableFit`.

    Examples
    --------
    >>> p2 = np.geomspace(0.01, 100, 30)
    >>> gluon = 100 / ((p2 + 1) * np.log(math.e + p2))
    >>> print(f"{qcd.fit_interaction(p2, gluon, 0.01 * gluon).model.function(np.zeros(1))[0]:.1f}")
    100.0
    """
    x, y, sigma = _columns(p_squared, values=values, errors=errors)
    strength = positive_number("factor", factor)
    weights = (
        x / (4 * np.pi) if one_of("of", of, ("gluon", "coupling")) == "coupling" else 1
    ) / sigma
    trials = []
    for mass, count in itertools.product(_MASSES, range(1, min(_MOST_TERMS, len(set(x)) // 2) + 1)):
        matrix = _GluonForm.terms(x, mass**2, count) * weights[:, np.newaxis]
        point = np.linalg.lstsq(matrix, y / sigma, rcond=None)[0]
        score = np.sum((matrix @ point - y / sigma) ** 2) + _PENALTY * count
        trials.append((score, float(mass**2), point))
    _, square, point = min(trials, key=lambda trial: trial[0])
    matrix = _GluonForm.terms(x, square, len(point)) * weights[:, np.newaxis]

    def build(own: RealArray) -> Interaction:
        return Interaction(
            _GluonForm(square, tuple((strength * own).tolist())),
            singularities=[-square, -(math.e - 1) * square, -math.e * square],
            cutoff=cutoff,
            renormalised_at=renormalised_at,
            z2_squared=z2_squared,
        )

    sizes = np.full(len(point), np.abs(point).max() or 1)
    return _result(build, lambda own: matrix @ own - y / sigma, matrix, point, sizes)


def _poles(point: RealArray, reals: int) -> tuple[Any, Any]:
    """The masses m and residues r of S = Σ r/(i p̸ + m), from real ones and then from pairs."""
    real, pairs = point[: 2 * reals].reshape(-1, 2), point[2 * reals :].reshape(-1, 2, 2) @ [1, 1j]
    masses, residues = np.concatenate([real, pairs, pairs.conj()]).T
    return masses, residues


def _starts(reals: int, pairs: int, mass: float) -> list[RealArray]:
    rng, count = np.random.default_rng(0), reals + 2 * pairs
    starts = []
    for _ in range(_STARTS if count > 1 else 1):
        sizes = np.clip(
            mass * np.exp(rng.uniform(0, 1.5, reals + pairs)), 2 * _LIGHTEST, _HEAVIEST / 2
        )
        sizes *= np.r_[1, rng.choice([1, -1], reals + pairs - 1)]
        real = [[own, 1 / count] for own in sizes[:reals]]
        paired = [
            [own, abs(own) * rng.uniform(0.2, 1), 1 / count, rng.normal(0, 0.2)]
            for own in sizes[reals:]
        ]
        starts.append(np.concatenate([*real, *paired]))
    return starts


def fit_quark(
    interaction: Gluon,
    p_squared: ArrayLike,
    mass: ArrayLike,
    z: ArrayLike,
    mass_errors: ArrayLike,
    z_errors: ArrayLike,
    *,
    count: int | None = None,
    z2: float = 1.0,
) -> TableFit:
    """A `PoleQuark` that follows a table of M and Z, in S = Z/(i p̸ + M).

    Real momenta say little about poles, and such a quark does not solve the equation of the
    interaction. So its pion is no Goldstone boson; compare fits with different `count`.

    Parameters
    ----------
    interaction
        The gluon that is to bind it.
    p_squared
        The squared momenta, in GeV².
    mass
        M in GeV.
    z
        Z, which is 1/A.
    mass_errors
        The standard deviations of M, which count as uncorrelated.
    z_errors
        Those of Z.
    count
        The number of poles, up to 6, with a conjugate pair as two. By default Akaike's rule
        chooses it.
    z2
        As for a `PoleQuark`.

    Returns
    -------
    A `TableFit`.

    Examples
    --------
    >>> p2, ones = np.linspace(0.1, 4, 20), np.ones(20)
    >>> quark = qcd.fit_quark(qcd.Gaussian(), p2, 0.5 * ones, ones, 0.01, 0.01).model
    >>> print(f"{quark.poles()[0]:.3f}")
    0.250
    """
    from scipy.optimize import least_squares

    checked_interaction(interaction)
    x, *table = _columns(p_squared, mass=mass, z=z, mass_errors=mass_errors, z_errors=z_errors)
    values, sigma = np.r_[table[0], table[1]], np.r_[table[2], table[3]]
    most = min(_MOST_POLES, len(set(x)) // 2)
    counts = range(1, most + 1) if count is None else [integer("count", count, 1, most)]

    def residuals(point: RealArray, reals: int) -> RealArray:
        masses, residues = _poles(point, reals)
        terms = residues / (x[:, np.newaxis] + masses**2)
        vector = terms.sum(axis=1).real
        ratio = (terms @ masses).real / vector
        misses: RealArray = (np.r_[ratio, vector * (x + ratio**2)] - values) / sigma
        return misses

    def bounds(start: RealArray, reals: int) -> RealArray:
        """Each mass keeps its sign, and its distance from the real momenta."""
        ends = np.array([[-np.inf], [np.inf]]) * np.ones(len(start))
        for place in np.r_[0 : 2 * reals : 2, 2 * reals : len(start) : 4]:
            ends[:, place] = sorted(np.sign(start[place]) * np.array([_LIGHTEST, _HEAVIEST]))
        return ends

    best: tuple[float, int, Any] = math.inf, 0, None
    for own in counts:
        before = best[0]
        for reals in range(own % 2, min(own, 2) + 1, 2):
            for start in _starts(reals, (own - reals) // 2, abs(table[0][x.argmin()])):
                with np.errstate(all="ignore"):
                    found = least_squares(
                        residuals,
                        start,
                        bounds=tuple(bounds(start, reals)),
                        args=(reals,),
                        max_nfev=60,
                    )
                best = min(
                    best,
                    (2 * found.cost + 2 * _PENALTY * own, reals, found),
                    key=lambda one: one[0],
                )
        if best[0] == before and 2 * best[2].cost < 1.5 * len(values):
            break
    _, reals, found = best
    ends = bounds(found.x, reals)
    found = least_squares(residuals, found.x, "3-point", tuple(ends), args=(reals,))

    def build(point: RealArray) -> PoleQuark:
        masses, residues = _poles(point, reals)
        return PoleQuark(interaction, masses**2, residues, residues * masses, z2=z2)

    sizes = np.maximum(np.abs(found.x), 0.1)
    return _result(
        build, lambda own: residuals(own, reals), np.asarray(found.jac), found.x, sizes, ends
    )
