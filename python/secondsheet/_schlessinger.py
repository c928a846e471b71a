"""Schlessinger's point method."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as check
from ._arguments import ComplexArray
from ._continued_fraction import EPSILON, ContinuedFraction, Interpolation, interpolate
from ._errors import warn_accuracy
from ._samples import LARGEST, Samples, checked_samples

MAX_DIGITS = 300
MAX_EXTENDED_SAMPLES = 1200
DEFAULT_RTOL = 1e-13
# A pole and a root are a spurious pair if their distance, over that of the second nearest
# sample, is below this multiple of the data's noise, and below WIDEST_PAIR.
PAIR_OVER_NOISE = 1e4
WIDEST_PAIR = 1e-3


def _unit(size: float) -> float:
    """A power of two near `size`, by which division is exact."""
    return math.ldexp(1, max(math.frexp(size)[1], -1000))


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
    these degrees passes through some sample, an `AccuracyWarning` says so.

    Parameters
    ----------
    z, f
        Up to 5,000 nodes and the values there. A repeated node is merged if its value is the
        same, and is an error otherwise, as is a sample that is not finite. Rows count from 0.
    rtol
        The relative accuracy of the data; small values are measured against the median of |f|.
        The default is 1e-13, or 1000 units of the last of `digits` if `f` holds mpmath numbers.
        0 uses every point.
    digits
        Compute the coefficients with this many digits (16 to 300, for up to 1,200 samples).
        `z` and `f` may then hold mpmath numbers. Results are in double precision.
    symmetric
        Impose f(z*) = f(z)*.

    Attributes
    ----------
    support_points, support_values
        The samples that the fraction uses, in its order.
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
        digits: int | None = None,
        symmetric: bool = False,
    ) -> None:
        samples = checked_samples(z, f, symmetric=check.flag("symmetric", symmetric))
        if digits is not None:
            digits = check.integer("digits", digits, 16, MAX_DIGITS)
            if len(samples.z) > MAX_EXTENDED_SAMPLES:
                raise ValueError(
                    f"digits allows {MAX_EXTENDED_SAMPLES:,} samples, not {len(samples.z):,}"
                )
        if rtol is None:
            precise = digits is not None and np.asarray(f).dtype == object
            rtol = 10.0 ** (3 - digits) if digits and precise else DEFAULT_RTOL
        rtol = check.real_number("rtol", rtol, 0, check.MAX_RTOL)

        self._samples = samples
        self._real = not (samples.z.imag.any() or samples.f.imag.any())
        self._symmetric = symmetric or self._real
        # Everything private is in units in which the nodes' spread and the largest |f| are near 1.
        self._z_unit = _unit(np.abs(samples.z - samples.z[0]).max())
        self._f_unit = _unit(np.abs(samples.f).max())
        self._nodes = samples.z / self._z_unit
        self._centre = complex(self._nodes.mean())
        self._radius = float(np.abs(self._nodes - self._centre).max()) or 1.0
        moduli = np.abs(samples.f / self._f_unit)
        self._sizes = np.maximum(moduli, np.median(moduli[moduli > 0]) if moduli.any() else 1)

        for reciprocal in (False, True, False):
            self._adopt(self._interpolate(z, f, reciprocal, rtol, digits), reciprocal)
            missed = self._missed(rtol)
            if not missed.size:
                return
        warn_accuracy(
            f"no rational function of these degrees passes through row {samples.rows[missed[0]]}: "
            "the fit jumps there; check that sample, or add more"
        )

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
        """The fit at `z`, of any shape. It is real if `z` and the samples are."""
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
        spurious = np.zeros(len(poles), dtype=bool)
        for i, pole in enumerate(poles):
            gaps = np.abs(roots - pole)
            reach = widest * np.partition(np.abs(self._nodes - pole), 1)[1]
            if gaps.min(initial=np.inf) <= reach + 1e3 * EPSILON * (abs(pole) + EPSILON):
                spurious[i], roots = True, np.delete(roots, gaps.argmin())
        return poles[~spurious], roots, poles[spurious]

    def poles(self) -> ComplexArray:
        """The poles, nearest to the samples' centre first, without those of spurious pairs."""
        return self._spectrum[0] * self._z_unit

    def roots(self) -> ComplexArray:
        """The roots, nearest to the samples' centre first, without those of spurious pairs."""
        return self._spectrum[1] * self._z_unit

    def spurious_poles(self) -> ComplexArray:
        """The poles that a root cancels to within the noise of the data (Froissart doublets)."""
        return self._spectrum[2] * self._z_unit

    def residues(self) -> ComplexArray:
        """The residue at each of `poles()`. A multiple pole shows as a cluster with huge ones."""
        a, b, da, db = self._fraction.evaluate(self._spectrum[0], slopes=True)
        upper, slope = (a, db) if self.reciprocal else (b, da)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return np.where(slope == 0, np.inf, upper / slope * self._z_unit * self._first)

    def pade(self) -> tuple[np.polynomial.Polynomial, np.polynomial.Polynomial]:
        """The numerator and the monic denominator, spurious pairs included.

        Powers of z are ill-conditioned beyond a degree of about 15; call the fit to evaluate it.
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
