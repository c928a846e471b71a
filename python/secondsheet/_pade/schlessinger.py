"""Schlessinger's point method."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arguments as check
from .._base.arguments import ComplexArray, RealArray
from .._base.errors import warn_accuracy
from .continued_fraction import EPSILON, ContinuedFraction, Interpolation, interpolate
from .noise import (
    Scatter,
    followed_noise,
    most_important_first,
    pole_importances,
    split_pairs,
    without_noise,
)
from .samples import DEFAULT_RTOL, LARGEST, Samples, checked_samples

MAX_DIGITS = 300
MAX_EXTENDED_SAMPLES = 1200
# A pole and a root are a spurious pair if their distance, over that of the second nearest
# sample, is below this multiple of the data's noise, and below WIDEST_PAIR.
PAIR_OVER_NOISE = 1e4
WIDEST_PAIR = 1e-3
# Above this relative noise the pairs are too wide to be recognised, and the fit warns at once.
LOUD_NOISE = 1e-4


def _symmetrised(points: ComplexArray) -> ComplexArray:
    """Points that should be real or in conjugate pairs, with the rounding of that removed."""
    if not points.size:
        return points
    partner = np.abs(points[:, None] - points.conj()).argmin(axis=1)
    mutual = partner[partner] == np.arange(len(points))
    return np.where(mutual, (points + points[partner].conj()) / 2, points)


class Schlessinger:
    r"""The rational function through given points, as a continued fraction.

    $$f(z) = \cfrac{c_1}{1 + \cfrac{c_2 (z - z_1)}{1 + \cfrac{c_3 (z - z_2)}{1 + \dots}}}$$

    The points are taken in order of their misfit, and the fraction ends once it reproduces all
    the others to `rtol`. With n terms the numerator has degree (n - 1) // 2 and the denominator
    n // 2. Call the object to evaluate it.

    A continuation magnifies the data's errors enormously, and shows a cut as a string of poles.
    Trust a pole only as far as it stays put when the samples change. If no rational function of
    these degrees passes through some sample, or if the fit has poles that only follow noise, an
    `AccuracyWarning` says so.

    Parameters
    ----------
    z, f
        Up to 5,000 nodes and the values there. The values at a repeated node are averaged if they
        agree within `rtol` or `noise`, and are an error otherwise, as is a sample that is not
        finite. Rows count from 0.
    rtol
        The relative accuracy of the data; small values are measured against the median of |f|.
        The default is 1e-13, or 1000 units of the last of `digits` if `f` holds mpmath numbers.
        0 uses every point.
    noise
        The absolute error of f: the standard deviation of its real and of its imaginary part, as
        one number or one for each sample. The fraction is then the least-squares fit with the
        fewest terms that the data call for, and no longer passes through the samples.
    digits
        Compute the coefficients with this many digits (16 to 300, for up to 1,200 samples).
        `z` and `f` may then hold mpmath numbers. Results are in double precision.
    symmetric
        Impose f(z*) = f(z)*.

    Attributes
    ----------
    support_points, support_values
        The samples that the fraction uses, in its order. With `noise` the values are the fit's.
    coefficients
        c₁, c₂, ...
    reciprocal
        True if the samples can be met only with the two degrees exchanged, as a line through
        zero and one more point. Then f = c₁ (1 + c₂ (z - z₁)/(1 + ...)).

    Examples
    --------
    >>> z = np.linspace(0, 1, 9)
    >>> fit = Schlessinger(z, 3 / (z + 2))
    >>> print(fit.poles().real.round(9), fit.residues().real.round(9))
    [-2.] [3.]
    """

    __module__ = "secondsheet"
    _warned = False

    support_points: ComplexArray
    support_values: ComplexArray
    coefficients: ComplexArray
    reciprocal: bool

    def __init__(
        self,
        z: ArrayLike,
        f: ArrayLike,
        *,
        rtol: float | None = None,
        noise: ArrayLike | None = None,
        digits: int | None = None,
        symmetric: bool = False,
    ) -> None:
        if digits is not None:
            digits = check.integer("digits", digits, 16, MAX_DIGITS)
            if noise is not None:
                raise ValueError("digits is for precise data; give either digits or noise")
        if rtol is not None:
            rtol = check.real_number("rtol", rtol, 0, check.MAX_RTOL)
        symmetric = check.flag("symmetric", symmetric)
        samples = checked_samples(z, f, rtol=rtol or DEFAULT_RTOL, noise=noise, symmetric=symmetric)
        if digits is not None and len(samples.z) > MAX_EXTENDED_SAMPLES:
            raise ValueError(
                f"digits allows {MAX_EXTENDED_SAMPLES:,} samples, not {len(samples.z):,}"
            )
        samples, self._max_terms = without_noise(samples)
        if rtol is None or self._max_terms:
            precise = digits is not None and np.asarray(f).dtype == object
            rtol = 10.0 ** (3 - digits) if digits and precise else DEFAULT_RTOL

        self._samples = samples
        self._real = samples.real
        self._symmetric = symmetric or self._real
        # Everything private is in units in which the nodes' spread and the largest |f| are near 1.
        self._z_unit, self._f_unit = samples.z_unit, samples.f_unit
        self._nodes = samples.z / self._z_unit
        self._centre = complex(self._nodes.mean())
        self._radius = float(np.abs(self._nodes - self._centre).max()) or 1.0
        self._sizes = samples.sizes / self._f_unit

        for reciprocal in (False, True, False):
            self._adopt(self._interpolate(z, f, reciprocal, rtol, digits), reciprocal)
            missed = self._missed(rtol)
            if not missed.size:
                break
        else:
            warn_accuracy(
                "no rational function of these degrees passes through "
                f"{samples.places[missed[0]]}: the fit jumps there; check that sample, or add more"
            )
        if self._noise > LOUD_NOISE and self._scatter and self._scatter.relative > LOUD_NOISE:
            self._warn_of_noise(self._scatter)

    @cached_property
    def _scatter(self) -> Scatter | None:
        return followed_noise(self._samples, len(self.coefficients), self._noise)

    def _warn_of_noise(self, scatter: Scatter) -> None:
        if not self._warned:
            self._warned = True
            warn_accuracy(scatter.describe(len(self.coefficients)))

    def followed_noise(self) -> float:
        """The size of the noise that the fit passes through, or 0 if it follows none.

        A fit follows noise if one with half as many terms describes the samples as well. The
        result estimates their scatter about that one, and is a good value for `noise`.

        Returns
        -------
        A number.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> fit.followed_noise() == 0
        True
        """
        return self._scatter.absolute if self._scatter else 0.0

    def _interpolate(
        self, z: Any, f: Any, reciprocal: bool, rtol: float, digits: int | None
    ) -> Interpolation:
        samples: Samples = self._samples

        def run(nodes: NDArray[Any], values: NDArray[Any], epsilon: Any) -> Interpolation:
            return interpolate(
                nodes / self._z_unit,
                values / self._f_unit,
                self._sizes,
                reciprocal=reciprocal,
                mirrors=samples.mirrors,
                rtol=rtol,
                epsilon=epsilon,
                max_terms=self._max_terms,
            )

        if digits is None:
            return run(samples.z, samples.f, EPSILON)
        import mpmath

        context = mpmath.MPContext()
        context.dps = digits
        nodes, values = (
            samples.select(np.array([context.convert(x) for x in np.asarray(column).tolist()]))
            for column in (z, f)
        )
        return run(nodes, values, +context.eps)

    def _adopt(self, terms: Interpolation, reciprocal: bool) -> None:
        self.reciprocal = reciprocal
        self.support_points = self._samples.z[terms.support]
        self.support_values = self._samples.f[terms.support]
        self._first = complex(self.support_values[0])
        with np.errstate(over="ignore"):
            self.coefficients = np.append(self._first, terms.coefficients / self._z_unit)
        self._fraction = ContinuedFraction(terms.coefficients, self._nodes[terms.support[:-1]])
        self._noise = max(terms.noise, EPSILON)

    def _missed(self, rtol: float) -> NDArray[np.intp]:
        """The samples that the fit does not approach, because a pole and a root meet on them."""
        moduli = np.abs(self._nodes)
        offset = 1e3 * EPSILON * np.maximum(moduli, moduli[moduli > 0].min(initial=1))
        misfit = np.abs(self._evaluate(self._nodes + offset) - self._samples.f) / self._f_unit
        return np.flatnonzero(~(misfit <= max(0.01, 10 * rtol) * self._sizes))

    def _evaluate(self, scaled: ComplexArray) -> ComplexArray:
        a, b = self._fraction.evaluate(scaled)
        upper, lower = (a, b) if self.reciprocal else (b, a)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return np.where(lower == 0, np.inf, self._first * (upper / lower))

    def __call__(self, z: ArrayLike) -> Any:
        """The fit at `z`, of any shape. It is real if `z` and the samples are.

        Parameters
        ----------
        z
            Where to evaluate it.

        Returns
        -------
        Its values, in the shape of the argument.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> print(f"{fit(7):.4f}")
        2.0000
        """
        points = check.complex_array("z", z, min(1e200 * self._z_unit, LARGEST * 10))
        flat = points.ravel()
        values = self._evaluate(flat / self._z_unit)
        order = np.argsort(self._samples.z)
        nearest = order[np.searchsorted(self._samples.z[order], flat) % len(order)]
        values = np.where(self._samples.z[nearest] == flat, self._samples.f[nearest], values)
        real = self._real and not np.iscomplexobj(z)
        return (values.real if real else values).reshape(points.shape)[()]

    @property
    def _cancellation(self) -> float:
        return min(1e-10, 1e6 * self._noise)

    def _zeros(self, fraction: ContinuedFraction) -> ComplexArray:
        count = fraction.degree(self._centre, self._radius, self._cancellation)
        zeros = fraction.zeros(count, self._radius)
        zeros = _symmetrised(zeros) if self._symmetric else zeros
        return zeros[np.lexsort((zeros.imag, np.abs(zeros - self._centre).round(9)))]

    @cached_property
    def _spectrum(self) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
        """The poles, the roots, and the poles of spurious pairs."""
        a, b = self._zeros(self._fraction), self._zeros(self._fraction.tail())
        poles, roots = (b, a) if self.reciprocal else (a, b)
        widest = min(PAIR_OVER_NOISE * self._noise, WIDEST_PAIR)
        poles, roots, spurious = split_pairs(poles, roots, self._nodes, widest)
        scatter = self._scatter if self._noise > WIDEST_PAIR / PAIR_OVER_NOISE else None
        if scatter and len(poles) > scatter.terms // 2 + 1:
            self._warn_of_noise(scatter)
        if self._warned:
            poles = poles[most_important_first(self._importances(poles))]
        return poles, roots, spurious

    def poles(self) -> ComplexArray:
        """The poles, without those of spurious pairs.

        The nearest to the samples' centre comes first. If the fit has warned that it follows
        noise, whose poles lie among the samples, the most important comes first instead.

        Returns
        -------
        A complex array.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> print(np.round(fit.poles().real, 4) + 0)
        [2.]
        """
        return self._spectrum[0] * self._z_unit

    def roots(self) -> ComplexArray:
        """The roots, nearest to the samples' centre first, without those of spurious pairs.

        Returns
        -------
        A complex array.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> print(np.round(fit.roots().real, 4) + 0)
        [-3.]
        """
        return self._spectrum[1] * self._z_unit

    def spurious_poles(self) -> ComplexArray:
        """The poles that a root cancels to within the noise of the data (Froissart doublets).

        Returns
        -------
        A complex array.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> len(fit.spurious_poles())
        0
        """
        return self._spectrum[2] * self._z_unit

    def residues(self) -> ComplexArray:
        """The residue at each of `poles()`. A multiple pole shows as a cluster with huge ones.

        Returns
        -------
        A complex array.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> print(np.round(fit.residues().real, 4) + 0)
        [5.]
        """
        return self._residues(self._spectrum[0])

    def importances(self) -> RealArray:
        """How much each of `poles()` matters to the samples.

        It is the root-mean-square relative change of the fit at the samples if that pole is
        dropped, and the other residues and a constant make up for it as well as they can. The
        data are no evidence for a pole whose importance is below their relative noise.

        Returns
        -------
        A real array.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> len(fit.importances())
        1
        """
        return self._importances(self._spectrum[0])

    def _importances(self, poles: ComplexArray) -> RealArray:
        return pole_importances(
            self._samples, poles * self._z_unit, self._residues(poles), self.followed_noise()
        )

    def _residues(self, poles: ComplexArray) -> ComplexArray:
        a, b, da, db = self._fraction.evaluate(poles, slopes=True)
        upper, slope = (a, db) if self.reciprocal else (b, da)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return np.where(slope == 0, np.inf, upper / slope * self._z_unit * self._first)

    def pade(self) -> tuple[np.polynomial.Polynomial, np.polynomial.Polynomial]:
        """The numerator and the monic denominator, spurious pairs included.

        Powers of z are ill-conditioned beyond a degree of about 15; call the fit to evaluate it.

        Returns
        -------
        Two NumPy polynomials.

        Examples
        --------
        >>> x = np.linspace(0, 1, 8)
        >>> fit = Schlessinger(x, (x + 3) / (x - 2))
        >>> numerator, denominator = fit.pade()
        >>> print(f"{(numerator(7) / denominator(7)).real:.4f}")
        2.0000
        """
        a, b = self._fraction.powers(self._centre, self._radius, self._cancellation)
        with np.errstate(all="ignore"):
            variable = np.polynomial.Polynomial([-self._centre, 1 / self._z_unit]) / self._radius
            upper, lower = (
                (np.polynomial.Polynomial(powers)(variable)).coef
                for powers in ((a, b) if self.reciprocal else (b, a))
            )
            upper, lower = self._first * (upper / lower[-1]), lower / lower[-1]
        complete = len(upper) + len(lower) == len(a) + len(b)
        if not (complete and np.isfinite(upper).all() and np.isfinite(lower).all()):
            raise ValueError("the powers of z overflow; rescale z, or raise rtol for fewer terms")
        if self._symmetric:
            upper, lower = upper.real, lower.real
        return np.polynomial.Polynomial(upper), np.polynomial.Polynomial(lower)

    def __repr__(self) -> str:
        terms, samples = len(self.coefficients), len(self._samples.z)
        return f"<Schlessinger fit with {terms} terms for {samples} samples>"
