"""Loop integrals with one and two poles, along Euclidean and Minkowski paths in the r₄ plane.

The three spatial momenta are integrated in closed form. That turns a propagator of momentum
k ± P/2 into the root √(1 + (r₄ ± √t)²), whose cuts are vertical. The unit is m = 1.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base import arguments as _arguments
from ._base.arguments import ComplexArray, RealArray
from ._base.errors import warn_accuracy
from ._base.estimate import Estimate

__all__ = [
    "branch_points",
    "one_pole",
    "one_pole_exact",
    "path_vertices",
    "two_pole",
    "two_pole_exact",
]

_PathName = Literal["euclidean", "minkowski", "naive"]
_Integrand = Callable[[ComplexArray, ComplexArray], ComplexArray]

# Where each path goes at large Re r₄. Any tilt ε > 0 of the Minkowski path gives the same result.
_DIRECTIONS = {"euclidean": 1 + 0j, "minkowski": cmath.exp(-1j * math.pi / 3), "naive": 1 + 0j}
_MAX_SQRT_T = 1e3
_DISTANCES = 1e-3, 1e2
_BLOCK = 256  # energies integrated at once
_LEVELS = range(4, 11)  # of the tanh-sinh rule; each halves the step


def _fold(sqrt_t: ComplexArray) -> ComplexArray:
    return np.asarray(np.abs(sqrt_t.real) + 1j * np.abs(sqrt_t.imag))


def _beside_cut(sqrt_t: ComplexArray) -> ComplexArray:
    """Folded, and at t + i0 wherever a path can run along a cut."""
    return np.asarray(_fold(sqrt_t) + _core.infinitesimal * (np.abs(sqrt_t.imag) >= 0.5))


def _unfold(sqrt_t: ComplexArray, values: ComplexArray) -> ComplexArray:
    real = (sqrt_t.imag == 0) | ((sqrt_t.real == 0) & (np.abs(sqrt_t.imag) <= 1))
    values = np.where(real, values.real + 0j, values)
    below = np.sign(sqrt_t.real) * np.sign(sqrt_t.imag) < 0
    return np.where(below, values.conj(), values)


def _centres(sqrt_t: object, poles: object) -> ComplexArray:
    point = _fold(np.asarray(_arguments.complex_number("sqrt_t", sqrt_t, _MAX_SQRT_T)))
    return np.array([-point, point])[: _arguments.one_of("poles", poles, (1, 2))]


def branch_points(sqrt_t: complex, *, poles: int = 2) -> ComplexArray:
    """Where the cuts in r₄ begin: -√t ± i and, with two poles, √t ± i.

    Each row is one propagator. From the first column a cut runs straight up, and from the second
    straight down. `sqrt_t` is folded into the upper right quadrant.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    poles
        The number of propagators, 1 or 2.

    Returns
    -------
    Complex numbers.

    Examples
    --------
    >>> len(loops.branch_points(0.3 + 1.5j, poles=2))
    2
    """
    return np.asarray(_centres(sqrt_t, poles)[:, None] + np.array([1j, -1j]))


def path_vertices(
    sqrt_t: complex, *, poles: int = 2, path: _PathName = "euclidean", reach: float = 10.0
) -> ComplexArray:
    """The corners of a path in r₄, in the order of travel.

    The first and the last leg run on to infinity, and are cut to the length `reach` here.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    poles
        The number of propagators, 1 or 2.
    path
        The name of the path, as in `two_pole`.
    reach
        How far out its ends are drawn.

    Returns
    -------
    Complex numbers.

    Examples
    --------
    >>> len(loops.path_vertices(0.3 + 1.5j, poles=2)) > 2
    True
    """
    centres = _centres(sqrt_t, poles)
    path = _arguments.one_of("path", path, ("euclidean", "minkowski", "naive"))
    step = _arguments.positive_number("reach", reach) * _DIRECTIONS[path]
    corners = centres.real + 0j if path == "naive" else centres
    vertices = np.array([corners[0] - step, *corners, corners[-1] + step])
    return vertices[::-1] if path == "minkowski" else vertices


def _root(r: ComplexArray, shift: ComplexArray) -> ComplexArray:
    """√(1 + (r + shift)²), factored so that nothing cancels at threshold."""
    return np.sqrt((r + (shift - 1j)) * (r + (shift + 1j)))


def _tanh_sinh(
    term: Callable[..., Any], low: Any, high: Any, args: tuple[Any, ...], rtol: float
) -> tuple[ComplexArray, RealArray]:
    """∫ term(s, *args) ds and its error, halving the step until two rules agree.

    SciPy gives only the rules: in 1.15 its own error is NaN or 1 once they agree to the last bit.
    """
    from scipy.integrate import tanhsinh

    low, high, *arrays = np.broadcast_arrays(low, high, *args)

    def rule(function: Callable[..., Any], level: int, where: Any) -> Any:
        chosen = tuple(array[where] for array in arrays)
        levels: dict[str, Any] = {"minlevel": level, "maxlevel": level}
        return tanhsinh(function, low[where], high[where], args=chosen, **levels).integral

    value, change, size = np.zeros(low.shape, complex), np.zeros(low.shape), np.zeros(low.shape)
    # Limits one rounding apart leave no room for a node.
    active = high > np.nextafter(low, math.inf)
    if active.any():
        size[active] = np.abs(rule(lambda *x: np.abs(term(*x)), _LEVELS[0], active))
        value[active] = rule(term, _LEVELS[0], active)
    for level in _LEVELS[1:]:
        if not active.any():
            break
        finer = rule(term, level, active)
        change[active] = np.abs(finer - value[active])
        value[active] = finer
        active &= change > np.maximum(1e-4 * rtol * np.abs(value), 1e-15 * size)
    return value, 10 * change + 2e-14 * size


def _along_leg(
    integrand: _Integrand,
    sqrt_t: ComplexArray,
    start: ComplexArray,
    step: ComplexArray | complex,
    breaks: list[Any],
    rtol: float,
) -> tuple[ComplexArray, RealArray]:
    """∫ dr along r = start + s step, from the first to the last of the `breaks` in s."""

    def term(s: Any, sqrt_t: Any, start: Any, step: Any) -> Any:
        # The tails have long since vanished where r⁴ would overflow.
        return step * integrand(start + np.minimum(s.real, 1e30) * step, sqrt_t) * (s.real < 1e30)

    pieces = [_tanh_sinh(term, a, b, (sqrt_t, start, step), rtol) for a, b in pairwise(breaks)]
    values, errors = zip(*pieces, strict=True)
    return np.sum(values, axis=0), np.sum(errors, axis=0)


def _integrate(
    sqrt_t: ArrayLike,
    path: object,
    rtol: object,
    block: Callable[[ComplexArray, str, float], tuple[ComplexArray, RealArray]],
) -> Estimate:
    points = _arguments.complex_array("sqrt_t", sqrt_t, _MAX_SQRT_T)
    name = _arguments.one_of("path", path, tuple(_DIRECTIONS))
    tolerance = _arguments.tolerance(rtol)
    folded = _beside_cut(points).ravel()
    values, errors = np.empty(folded.shape, complex), np.empty(folded.shape)
    for first in range(0, folded.size, _BLOCK):
        part = slice(first, first + _BLOCK)
        values[part], errors[part] = block(folded[part], name, tolerance)
    converged = (errors <= tolerance * np.abs(values)).reshape(points.shape)
    reason = np.where(converged, "", "the integrand cancels along this path")
    if name == "naive":
        crosses = np.abs(points.imag) > 1
        converged = converged & ~crosses
        reason = np.where(crosses, "the naive path crosses a cut, since |Im √t| > 1", reason)
    if not converged.all():
        warn_accuracy(f"the loop integral is not reliable: {reason[~converged][0]}")
    values = _unfold(points, values.reshape(points.shape))
    return Estimate(values, errors.reshape(points.shape), converged, reason)


def one_pole(
    sqrt_t: ArrayLike = 0,
    *,
    distance: float = 1.0,
    path: _PathName = "euclidean",
    rtol: float = 1e-10,
) -> Estimate:
    """The Fourier transform ∫ d⁴k exp(i k·x) / ((k + P/2)² + 1) at a spatial distance |x|.

    It does not depend on t, since P only shifts the cuts. The paper draws the case √t = 0.

    Parameters
    ----------
    sqrt_t
        A number or an array, of modulus up to 1000.
    distance
        |x| in units of 1/m, from 0.001 to 100.
    path, rtol
        As for `two_pole`.

    Returns
    -------
    An `Estimate`, in the shape of the arguments.

    Examples
    --------
    >>> print(f"{loops.one_pole(0.3 + 1.5j, distance=1).real:.4f}")
    23.7623
    """
    x = _arguments.real_number("distance", distance, *_DISTANCES)

    def integrand(r: ComplexArray, shift: ComplexArray) -> ComplexArray:
        return np.asarray(2 * math.pi**2 / x * np.exp(-x * _root(r, shift)), complex)

    def block(points: ComplexArray, path: str, rtol: float) -> tuple[ComplexArray, RealArray]:
        # Measured from where the path passes between the cuts, the two halves are mirror images
        # on the deformed paths, and complex conjugates on the naive one.
        shift: Any = _core.infinitesimal + 1j * (
            points.imag if path == "naive" else 0 * points.imag
        )
        value, error = _along_leg(
            integrand, shift, 0 * shift, _DIRECTIONS[path], [0.0, 1.0, 1 + 1 / x, math.inf], rtol
        )
        return np.asarray(2 * (value.real if path == "naive" else value), complex), 2 * error

    return _integrate(sqrt_t, path, rtol, block)


def one_pole_exact(*, distance: float = 1.0) -> float:
    """The closed form 4π² K₁(|x|) / |x| of `one_pole`.

    Parameters
    ----------
    distance
        The spatial distance |x|.

    Returns
    -------
    Real numbers.

    Examples
    --------
    >>> print(f"{loops.one_pole_exact(distance=1):.4f}")
    23.7623
    """
    from scipy.special import k1

    x = _arguments.real_number("distance", distance, *_DISTANCES)
    return float(4 * math.pi**2 * k1(x) / x)


def _regulator_mass(sqrt_t: ComplexArray) -> RealArray:
    return np.asarray(np.maximum(1, 2 * np.abs(sqrt_t)))


def _two_pole_integrand(r: ComplexArray, sqrt_t: ComplexArray) -> ComplexArray:
    """2π² [1/(a + b) - 1/2c]: the loop, less one at t = 0 whose cuts lie beyond the path."""
    t, mass_squared = sqrt_t**2, _regulator_mass(sqrt_t) ** 2
    a, b, c = _root(r, sqrt_t), _root(r, -sqrt_t), np.sqrt(r * r + mass_squared)
    # a + b - 2c, with every difference of roots multiplied out.
    excess = (t + (1 - mass_squared)) * (a + b + 2 * c) - 8 * t * r * r / (a + b)
    return np.asarray(-(math.pi**2) * excess / ((a + c) * (b + c) * (a + b) * c))


def _two_pole_block(points: ComplexArray, path: str, rtol: float) -> tuple[ComplexArray, RealArray]:
    # The integrand is even, so half of the path is enough.
    mass = _regulator_mass(points)
    corner: Any = points.real + 0j if path == "naive" else points
    # Where the first leg passes the branch point ±(√t - i).
    nearest = np.minimum(np.abs(points - 1j) / np.maximum(np.abs(points), 0.5), 1)
    breaks = [0.0, nearest, nearest**0.75, nearest**0.4, 1.0]
    inner = _along_leg(_two_pole_integrand, points, 0 * corner, corner, breaks, rtol)
    breaks = [0.0, 1.0, 2 * mass, math.inf]
    outer = _along_leg(_two_pole_integrand, points, corner, _DIRECTIONS[path], breaks, rtol)
    # At t = 0, the loops of mass M and of mass 1 differ by -2π² ln M.
    value = 2 * (inner[0] + outer[0]) - 2 * math.pi**2 * np.log(mass)
    error = 2 * (inner[1] + outer[1]) + 1e-14 * np.log(mass)
    # On the cut itself, a + b vanishes at r = 0 on the naive path.
    diverges = (path == "naive") & (points.real == _core.infinitesimal) & (points.imag > 1)
    return np.where(diverges, math.inf, value), np.where(diverges, math.inf, error)


def two_pole(sqrt_t: ArrayLike, *, path: _PathName = "euclidean", rtol: float = 1e-10) -> Estimate:
    """I(t) - I(0), where I(t) = ∫ d⁴k / ((k₊² + 1)(k₋² + 1)) diverges logarithmically.

    Parameters
    ----------
    sqrt_t
        A number or an array, of modulus up to 1000. Re √t = 0 means t + i0.
    path
        "euclidean" and "minkowski" are deformed around the cuts, and agree. "naive" is the real
        r₄ axis. Above threshold it crosses the cuts: the result is then the integral along that
        axis (infinite at Re √t = 0), with `converged=False` and an `AccuracyWarning`.
    rtol
        The relative tolerance.

    Returns
    -------
    An `Estimate`, in the shape of the arguments.

    Examples
    --------
    >>> print(f"{loops.two_pole(0.3 + 1.5j):.4f}")
    1.4265-18.2988j
    """
    return _integrate(sqrt_t, path, rtol, _two_pole_block)


def two_pole_exact(sqrt_t: ArrayLike) -> ComplexArray:
    """The closed form 2π² [1 - √(1+t) arsinh(√t) / √t] of `two_pole`.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.

    Returns
    -------
    Complex numbers, in the shape of the arguments.

    Examples
    --------
    >>> print(f"{loops.two_pole_exact(0.3 + 1.5j):.4f}")
    1.4265-18.2988j
    """
    points = _arguments.complex_array("sqrt_t", sqrt_t, _MAX_SQRT_T)
    root = _beside_cut(points)
    t = root**2
    # The closed form cancels at small t, where it is -(t/3) ₂F₁(1, 1; 5/2; -t).
    series = np.ones_like(t)
    for n in range(16, 0, -1):
        series = 1 - series * t * n / (n + 1.5)
    small = np.abs(t) < 0.1
    closed = 1 - _root(0 * root, root) * np.arcsinh(root) / np.where(small, 1, root)
    values = np.asarray(2 * math.pi**2 * np.where(small, -t / 3 * series, closed), complex)
    return _unfold(points, values)[()]
