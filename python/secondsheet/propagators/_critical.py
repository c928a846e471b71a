"""The couplings at which a squared mass function stops being positive."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._base import arguments as _arguments
from .._base.arguments import RealArray
from .._base.errors import warn_accuracy
from .._base.estimate import Estimate
from ._solution import MAX_P_SQUARED, NoSolutionError, checked_conditions, solve

_RTOL = 1e-6
_DEEPEST = 21.0  # a squared mass at p² = 0 is followed down to about exp(-21) of its start


def critical_coupling(
    *, beta: float, mass: float = 1.0, point: float = 1.0, sign: int = 1, up_to: float = 1e6
) -> Estimate:
    """The coupling beyond which no solution keeps both squared masses positive.

    For c > 0 the mass functions rise with p², and fail at p² = 0: one reaches zero there, or the
    solution ends just before, and the iteration runs negative. For c < 0 they fall, and one
    crosses zero in the ultraviolet.

    Parameters
    ----------
    beta, mass, point
        As for `solve`. For c > 0 the point must be spacelike.
    sign
        The sign of c.
    up_to
        For c < 0, the p² at which the zero is to lie. It must be at least twice `point`.

    Returns
    -------
    A single `Estimate`.

    Examples
    --------
    >>> print(f"{propagators.critical_coupling(beta=1.5):.2f}")
    7.48
    """
    beta, mass, point = checked_conditions(beta, mass, point)
    rising = _arguments.one_of("sign", sign, (1, -1)) == 1
    if rising and point < 1e-2 * mass**2:
        raise ValueError(
            f"point must be at least 0.01 mass² for sign=1, not {point:g}: the mass functions "
            "rise with p², so they can turn negative only below the renormalisation point"
        )
    span = (0, math.inf) if rising else (max(2 * point, mass**2), MAX_P_SQUARED * mass**2)
    up_to = _arguments.real_number("up_to", up_to, *span)
    conditions = beta, mass, point
    try:
        value, error = _infrared(*conditions) if rising else _ultraviolet(*conditions, up_to)
    except _core.propagators.NoSolution as failure:
        raise NoSolutionError(f"no critical coupling found: {failure}") from None
    if error <= _RTOL * abs(value):
        return Estimate(value, error)
    warn_accuracy(f"the critical coupling is known only to {error:.1e}")
    return Estimate(value, error, False, "the squared mass nears zero too slowly")


def _ultraviolet(beta: float, mass: float, point: float, up_to: float) -> tuple[float, float]:
    from scipy.optimize import brentq

    def lowest(c: float) -> Estimate:
        solution = solve(beta=beta, c=c, mass=mass, point=point)
        squares = solution._evaluate(_core.propagators.Quantity.mass_squared, up_to, 1e-12)
        return squares[np.argmin(squares.value.real)]

    inside, step = 0.0, -0.01 * min(mass, beta) ** 2
    while lowest(inside + step).value.real > 0:
        inside, step = inside + step, 1.3 * step
    c = brentq(lambda c: lowest(c).value.real, inside + step, inside, xtol=1e-300, rtol=1e-8)
    near = lowest(0.99 * c)
    return c, abs(c) * (2e-8 + 0.02 * near.error / near.value.real)


def _infrared(beta: float, mass: float, point: float) -> tuple[float, float]:
    """The largest c along the solutions, ordered by the depth ln(mass² beta² / M²(0) M′²(0))."""
    from scipy.optimize import minimize_scalar, root

    target = np.array([mass**2, beta**2])
    at = np.array([point + 0j])
    found = {0.0: np.array([math.log(0.01 * target.min()), 0.0])}
    noise = [1e-9]

    def mismatch(unknowns: RealArray, depth: float) -> RealArray:
        log_c, tilt = np.clip(unknowns, -50, 50)
        origin = target * np.exp(-depth / 2 + np.array([tilt, -tilt]))
        squares, _, obstacle = _core.propagators.evaluate(
            math.exp(log_c), [list(origin)] * 2, _core.propagators.Quantity.mass_squared, at, 1e-12
        )
        if obstacle:
            raise _core.propagators.NoSolution(obstacle)
        return np.asarray(np.log(squares.real / target))

    def log_coupling(depth: float) -> float:
        nearest = sorted(found, key=lambda other: abs(other - depth))[:2]
        guess = found[nearest[0]].copy()
        if min(nearest) > 0:
            rate = (found[nearest[1]] - guess) / (nearest[1] - nearest[0])
            guess[1] += rate[1] * (depth - nearest[0])
        result = root(mismatch, guess, args=(depth,), options={"eps": 1e-12, "factor": 0.3})
        if not np.abs(result.fun).max() < 1e-8:
            raise _core.propagators.NoSolution("the renormalisation conditions cannot be met")
        noise.append(10 * np.abs(result.fun).max())
        found[depth] = result.x
        return float(result.x[0])

    depths, logs = [0.0], [-math.inf]
    while depths[-1] < _DEEPEST:
        depths.append(depths[-1] + min(0.1 + 0.5 * depths[-1], 2))
        logs.append(log_coupling(depths[-1]))
        if logs[-1] < logs[-2]:
            bounds = depths[-3], depths[-1]
            peak = minimize_scalar(lambda depth: -log_coupling(depth), bounds=bounds)
            return math.exp(-peak.fun), math.exp(-peak.fun) * max(noise)
    return math.exp(logs[-1]), math.exp(logs[-1]) * (max(noise) + 2 * (logs[-1] - logs[-2]))
