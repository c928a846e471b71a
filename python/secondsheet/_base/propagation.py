"""How far each of NumPy's functions can move while its arguments stay within their errors.

A real argument lies in an interval, and a complex one in a disc. The bounds hold for errors of any
size, and tend to the first order for small ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

_Bound = Callable[..., Any]
"""It takes the values, and then their errors."""
_Cut = Callable[[Any, Any], Any]
"""It gives a value's mirror image where its error reaches across the cut, and else NaN."""


def _real_cut(on_cut: Callable[[Any], Any]) -> _Cut:
    return lambda x, e: np.where((np.abs(x.imag) <= e) & on_cut(x.real), x.conjugate(), np.nan)


_NEGATIVE = _real_cut(lambda x: x < 0)
_OUTER = _real_cut(lambda x: np.abs(x) > 1)


def _imaginary_cut(x: Any, e: Any) -> Any:
    return np.where((np.abs(x.real) <= e) & (np.abs(x.imag) > 1), -x.conjugate(), np.nan)


def _gap(x: Any, e: Any, point: complex = 0) -> Any:
    """The least distance from a singular point."""
    return np.maximum(np.abs(x - point) - e, 0)


def _jump(function: Callable[[Any], Any], x: Any, e: Any, cut: _Cut | None) -> Any:
    """Across the cut, the values are those of the disc round the mirror image."""
    if cut is None or not np.iscomplexobj(x):
        return 0
    mirror = cut(x, e)
    return np.where(np.isnan(mirror), 0, np.abs(function(mirror) - function(x)))


def _branched(
    function: np.ufunc, smooth: _Bound, cut: _Cut | None, low: float = -np.inf, high: float = np.inf
) -> _Bound:
    """For a function that is monotonic on the real numbers from `low` to `high`."""

    def bound(x: Any, e: Any) -> Any:
        if np.iscomplexobj(x):
            return smooth(x, e) + _jump(function, x, e, cut)
        ends = np.nextafter(x - e, -np.inf), np.nextafter(x + e, np.inf)
        one, other = (np.abs(function(np.clip(end, low, high)) - function(x)) for end in ends)
        return np.fmin(smooth(x, e), np.maximum(one, other) + 4e-16 * np.abs(function(x)))

    return bound


def _between(point: complex, power: float) -> _Bound:
    """For a derivative whose modulus is |x² - point²|^-power."""
    return lambda x, e: e / (_gap(x, e, point) * _gap(x, e, -point)) ** power


def _logarithm(x: Any, e: Any) -> Any:
    return -np.log1p(-np.minimum(e / np.abs(x), 1))


def _oscillating(function: np.ufunc, slope: np.ufunc, periodic: bool) -> _Bound:
    def bound(x: Any, e: Any) -> Any:
        own = np.abs(slope(x)) * np.sinh(e) + 2 * np.abs(function(x)) * np.sinh(e / 2) ** 2
        return np.fmin(own, np.minimum(e, 2)) if periodic and not np.iscomplexobj(x) else own

    return bound


def _tangent(value: Any, slope: Any, e: Any) -> Any:
    """From the theorem for the tangent of a sum."""
    step = np.tan(np.minimum(e, np.pi / 2))
    room = np.where(e < np.pi / 2, np.maximum(1 - np.abs(value) * step, 0), 0)
    return np.abs(slope) * step / room


def _quotient(x: Any, y: Any, ex: Any, ey: Any) -> Any:
    return (ex + np.abs(x / y) * ey) / _gap(y, ey)


def _remainder(x: Any, y: Any, ex: Any, ey: Any) -> Any:
    smooth, rest = ex + np.abs(x // y) * ey, np.abs(x % y)
    wraps = (rest < smooth) | (np.abs(y) - rest <= smooth + ey)
    return np.where(wraps, np.abs(y) + ey, smooth)


def _power(x: Any, y: Any, ex: Any, ey: Any) -> Any:
    """x^y is exp(y ln x), and has a cut unless y is exactly a whole number."""
    size, whole = np.abs(x), (ey == 0) & (y == np.round(y.real))
    # A positive power of a disc moves most on its far side, and any other on its near side.
    in_log = np.where((y.imag == 0) & (y.real >= 1), np.log1p(ex / size), _logarithm(x, ex))
    exponent = np.abs(y) * in_log + np.where(ey == 0, 0, ey * (np.abs(np.log(x + 0j)) + in_log))
    value = np.abs((x + 0j) ** y)
    smooth = value * np.expm1(exponent)
    outermost = np.fmax((size + ex) ** (y.real + ey), (size + ex) ** (y.real - ey))
    round_zero = value + outermost * np.exp(np.pi * (np.abs(y.imag) + ey))
    smooth = np.where((ex >= size) & ~(whole & (size > 0)), np.inf, smooth)
    smooth = np.where(y.real > ey, np.fmin(smooth, round_zero), smooth)
    if np.iscomplexobj(x):
        across = _NEGATIVE(x, ex) ** y
        jump = np.abs(across - x**y) + np.abs(across) * np.expm1(exponent)
        smooth = np.where(whole | (ex == 0) | np.isnan(across), smooth, np.maximum(smooth, jump))
    return np.where(whole & (y == 0), 0, smooth)


def _root(x: Any, e: Any) -> Any:
    root = np.sqrt(np.abs(x))
    return np.where(e < np.abs(x), e / (root + np.sqrt(_gap(x, e))), root + np.sqrt(np.abs(x) + e))


def _direction(y: Any, x: Any, ey: Any, ex: Any) -> Any:
    size, e = np.hypot(x, y), np.hypot(ex, ey)
    sine = (np.abs(x / size) * ey + np.abs(y / size) * ex) / _gap(size, e)
    jumps = (e >= size) | ((ey > 0) & (np.abs(y) <= ey) & (x - ex < 0))
    return np.where(jumps, 2 * np.pi, np.arcsin(np.minimum(sine, 1)))


def angle_error(x: Any, e: Any) -> Any:
    """That of `numpy.angle`, in radians."""
    with np.errstate(all="ignore"):
        smooth = np.arcsin(e / np.abs(x)) + _jump(np.angle, x, e, _NEGATIVE)
        return np.where(e == 0, 0, np.where(e >= np.abs(x), 2 * np.pi, smooth))


def _scaled(bound: _Bound, factor: float) -> _Bound:
    return lambda x, e: factor * bound(x, e)


_LOG = _branched(np.log, _logarithm, _NEGATIVE, 0)

BOUNDS: dict[np.ufunc, _Bound] = {
    **dict.fromkeys((np.negative, np.positive, np.conjugate, np.absolute, np.fabs), lambda x, e: e),
    **dict.fromkeys(
        (np.add, np.subtract, np.hypot, np.maximum, np.minimum), lambda x, y, ex, ey: ex + ey
    ),
    **dict.fromkeys((np.degrees, np.rad2deg), lambda x, e: np.degrees(e)),
    **dict.fromkeys((np.radians, np.deg2rad), lambda x, e: np.radians(e)),
    **dict.fromkeys((np.exp, np.expm1), lambda x, e: np.exp(x.real + e) * -np.expm1(-e)),
    np.multiply: lambda x, y, ex, ey: np.abs(x) * ey + (np.abs(y) + ey) * ex,
    np.divide: _quotient,
    np.remainder: _remainder,
    np.power: _power,
    np.arctan2: _direction,
    np.square: lambda x, e: (2 * np.abs(x) + e) * e,
    np.reciprocal: lambda x, e: _quotient(1, x, 0, e),
    np.sqrt: _branched(np.sqrt, _root, _NEGATIVE, 0),
    np.cbrt: _branched(np.cbrt, lambda x, e: e / (3 * _gap(x, e) ** (2 / 3)), None),
    np.log: _LOG,
    np.log2: _scaled(_LOG, 1 / np.log(2)),
    np.log10: _scaled(_LOG, 1 / np.log(10)),
    np.log1p: _branched(
        np.log1p, lambda x, e: _logarithm(1 + x, e), _real_cut(lambda x: x < -1), -1
    ),
    np.sin: _oscillating(np.sin, np.cos, True),
    np.cos: _oscillating(np.cos, np.sin, True),
    np.sinh: _oscillating(np.sinh, np.cosh, False),
    np.cosh: _oscillating(np.cosh, np.sinh, False),
    np.tan: lambda x, e: _tangent(np.tan(x), np.cos(x) ** -2, e),
    np.tanh: _branched(np.tanh, lambda x, e: _tangent(np.tanh(x), np.cosh(x) ** -2, e), None),
    np.arcsin: _branched(np.arcsin, _between(1, 0.5), _OUTER, -1, 1),
    np.arccos: _branched(np.arccos, _between(1, 0.5), _OUTER, -1, 1),
    np.arctanh: _branched(np.arctanh, _between(1, 1), _OUTER, -1, 1),
    np.arccosh: _branched(np.arccosh, _between(1, 0.5), _real_cut(lambda x: x < 1), 1),
    np.arcsinh: _branched(np.arcsinh, _between(1j, 0.5), _imaginary_cut),
    np.arctan: _branched(np.arctan, _between(1j, 1), _imaginary_cut),
}


def carried_error(function: np.ufunc, values: list[Any], errors: list[Any]) -> Any:
    """Infinite where the inputs' errors reach a pole, and NaN where one of them is NaN."""
    with np.errstate(all="ignore"):
        floats = [np.asarray(value) * np.float64(1) for value in values]
        bound = BOUNDS[function](*floats, *map(np.asarray, errors))
        total = sum(errors)
        return np.where(total > 0, np.where(np.isnan(bound), np.inf, bound), total)
