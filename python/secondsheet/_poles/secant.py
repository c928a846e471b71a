"""The one way to a root of a function that is known only within its error."""

import math
from collections.abc import Callable

from .._equation.cell import Cell

Function = Callable[[complex, float, bool], tuple[complex, float]]
"""Its value and error at a point, from a solve to a tolerance. A true flag allows a rough error."""

_MAX_STEPS = 25
_MAX_STRAYS = 3
_FIRST_PRECISION = 1e-5
_LOOSEST = 7e-4
_LEAST_DOUBT = 0.3
"""A slope counts as checked if it has changed by less than this, but never as better."""
_CHECKING_STEP = 40
"""Over the distance by which the function's error moves the root."""


def secant(
    function: Function,
    start: complex,
    reach: float,
    finest: float,
    cell: Cell | None = None,
    enough: float = 0.0,
    scale: float = 1.0,
) -> tuple[complex, float] | None:
    """The root within `reach` of `start`, and its error.

    The solves end at the tolerance `finest`, or at a looser one if that makes the error `enough`.
    Until then they are only as precise as the next step needs. It keeps to the `cell`. The
    function is likely to change by 1 over the distance `scale`.
    """
    loosest = min(_FIRST_PRECISION / scale, _LOOSEST)
    likely = max(finest, min(0.3 * enough / scale, loosest))
    stride = max(
        5e-3 * reach, 300 * finest * min(1, 1e3 * reach), min(300 * likely * scale, 0.1 * reach)
    )
    stride = min(stride, 0.3 * reach) if cell else stride
    precision, final = max(likely, min(stride / (1000 * scale), loosest)), finest
    widest = (0.1 if cell else 0.5) * reach
    inward = -1 if cell and 2 * start.real > cell.left + cell.right else 1
    previous, point = start + inward * stride, start
    before, noise_before = function(previous, precision, precision > finest)
    slope, doubt, strays, caution, asked_before = 0j, 1.0, 0, 0.5, precision
    for _ in range(_MAX_STEPS):
        value, noise = function(point, precision, precision > final)
        # A difference that drowns in the errors says nothing about the slope.
        if abs(value - before) > 10 * (noise + noise_before):
            newer = (value - before) / (point - previous)
            blur = (noise + noise_before) / abs(value - before)
            slope, doubt = newer, min(2 * abs(slope / newer - 1) + blur, 1)
        if not slope and math.isfinite(noise):
            # An error that is a share of the value does not fall with the tolerance.
            if (noise > 10 * precision or precision == finest) and stride < widest:
                stride *= 4
            elif precision > finest:
                precision = max(finest, 1e-3 * precision)
            else:
                return None
            previous = start + inward * stride
            before, noise_before = function(previous, precision, precision > finest)
            continue
        if not math.isfinite(noise):
            return None
        # A solver at its limits gives no more for a tighter tolerance.
        if precision < 0.3 * asked_before and noise > max(0.7 * noise_before, 3 * precision):
            finest = final = precision
        previous, before, noise_before, asked_before = point, value, noise, precision
        step = -value / slope
        point += step
        floor = noise / abs(slope) + 2e-16 * max(abs(point), 1)
        # Slopes over wide steps can agree by accident, so the whole step counts as an error.
        error = 1.5 * floor + abs(step)
        if precision <= final and abs(point - start) <= reach:
            settled = max(doubt, _LEAST_DOUBT) * abs(step) <= floor
            if settled and error <= enough and doubt >= _LEAST_DOUBT:
                # A good guess leaves no step over which the slope could have been checked.
                aside = inward * min(_CHECKING_STEP * floor, widest)
                other, other_noise = function(previous + aside, precision, False)
                if abs(other - value) > 10 * (noise + other_noise):
                    ratio = slope * aside / (other - value)
                    if abs(ratio - 1) < 0.5 and error * abs(ratio) <= enough:
                        return point, error * max(abs(ratio), 1)
            if (error <= enough and doubt < _LEAST_DOUBT) or (settled and precision == finest):
                return point, error
            caution /= 10 if settled else 1
        if cell and not cell.holds(point):
            point, strays = (3 * cell.nearest(point) + previous) / 4, strays + 1
        if strays > _MAX_STRAYS or not abs(point - start) <= reach:
            return None
        final = max(finest, min(caution * enough * abs(slope), loosest))
        # The next point misses the root by about this, and the one after it by far less.
        left = 0.0 if abs(step) <= floor else abs(step) * min(doubt, max(abs(step), stride) / reach)
        wanted = 0.1 * left * abs(slope) * min(doubt, abs(step) / reach)
        precision, stride = max(final, min(max(precision, final * 1.01), wanted)), abs(step)
    return None
