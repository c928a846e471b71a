"""Kinematic variables, crossed-channel singularities and two-body unitarity. The unit is m = 1.

The conversions are those of section V of the paper, for equal masses. Their arguments are real or
complex, and broadcast. Results are complex arrays.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._base.arguments import (
    ComplexArray,
    RealArray,
    broadcast_shape,
    complex_array,
    real_array,
    real_number,
)
from ._base.errors import warn_accuracy
from ._base.estimate import Estimate
from ._equation.evaluate import MISSED, Observable, evaluate
from ._equation.options import MAX_SQRT_T, Options, Settings, settle
from ._equation.system import System, system_with

__all__ = [
    "Channels",
    "Hyperspherical",
    "Invariants",
    "crossed_cuts",
    "exchange_poles",
    "from_mandelstam",
    "hyperspherical",
    "invariants",
    "left_hand_cut",
    "mandelstam",
    "on_shell",
    "phase_space",
    "second_sheet_amplitude",
]

_LARGEST = 1e100
_ORDERS = (8, 12, 18, 27, 40, 60, 90, 135)  # of the Gauss rule in the unitarity integral


class Hyperspherical(NamedTuple):
    """t = P²/4, X = q², and the two cosines that fix the direction of q."""

    t: ComplexArray
    X: ComplexArray
    Y: ComplexArray
    Z: ComplexArray


class Invariants(NamedTuple):
    """η± = q² ± P²/4, ω = -q·P and λ = p·q."""

    eta_plus: ComplexArray
    eta_minus: ComplexArray
    omega: ComplexArray
    lam: ComplexArray


class Channels(NamedTuple):
    """One value for each crossed channel."""

    s: ComplexArray
    u: ComplexArray


def _together(**values: ArrayLike) -> list[ComplexArray]:
    arrays = {name: complex_array(name, value, _LARGEST) for name, value in values.items()}
    shape = broadcast_shape(**arrays)
    # Adding zero also gives every vanishing imaginary part one sign.
    return [array + np.zeros(shape, complex) for array in arrays.values()]


def _lower_root(z: ComplexArray) -> ComplexArray:
    """The principal root, but -i√|z| on the negative axis."""
    return np.sqrt(z.conj() + 0j).conj()


def _lambda_scale(t: ComplexArray, X: ComplexArray, Z: ComplexArray) -> ComplexArray:
    """λ/Y = -i√((1+t)X) √(1-Z²), on the branch that is 1 + t on shell."""
    return _lower_root(1 + t) * _lower_root(-X) * np.sqrt((1 - Z) * (1 + Z) + 0j)


def _ratio(name: str, top: ComplexArray, bottom: ComplexArray, where: str) -> ComplexArray:
    if np.any((bottom == 0) & (top != 0)):
        raise ValueError(f"{name} must be 0 where {where}")
    return top / np.where(bottom == 0, 1, bottom)


def on_shell(t: ArrayLike, Y: ArrayLike) -> Hyperspherical:
    """The point with all four particles on shell: X = -(1 + t) and Z = 0.

    Parameters
    ----------
    t
        P²/4m².
    Y
        The cosine of the angle between the spatial momenta.

    Returns
    -------
    The invariants η₊, η₋, ω and λ.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.on_shell(-2, 0.5)), 4) + 0)
    [-2.   1.   0.5  0. ]
    """
    energy, cosine = _together(t=t, Y=Y)
    return Hyperspherical(energy, -(1 + energy), cosine, 0 * cosine)


def invariants(t: ArrayLike, X: ArrayLike, Y: ArrayLike, Z: ArrayLike) -> Invariants:
    """η± = X ± t, ω = 2√t √X Z and λ = -i√((1+t)X) √(1-Z²) Y.

    The sign of the root in λ is such that λ = (1 + t) Y on shell, at every t.

    Parameters
    ----------
    t
        P²/4m².
    X
        The squared relative momentum q²/m².
    Y
        The cosine of the angle between the spatial momenta.
    Z
        The cosine between q and P.

    Returns
    -------
    η₊, η₋, ω and λ.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.invariants(0.5, 2, 0.3, 0.1)[:3]), 4) + 0)
    [2.5 1.5 0.2]
    """
    t, X, Y, Z = _together(t=t, X=X, Y=Y, Z=Z)
    return Invariants(X + t, X - t, 2 * np.sqrt(t) * np.sqrt(X) * Z, _lambda_scale(t, X, Z) * Y)


def hyperspherical(
    eta_plus: ArrayLike, eta_minus: ArrayLike, omega: ArrayLike, lam: ArrayLike
) -> Hyperspherical:
    """The inverse of `invariants`. A cosine that the invariants leave open is set to 0.

    Parameters
    ----------
    eta_plus
        η₊ = X + t.
    eta_minus
        η₋ = X - t.
    omega
        The invariant ω.
    lam
        The crossing variable λ.

    Returns
    -------
    t, X, Y and Z.

    Examples
    --------
    >>> point = kinematics.invariants(0.5, 2, 0.3, 0.1)
    >>> print(np.round(np.real(kinematics.hyperspherical(*point)), 4) + 0)
    [0.5 2.  0.3 0.1]
    """
    plus, minus, omega, lam = _together(
        eta_plus=eta_plus, eta_minus=eta_minus, omega=omega, lam=lam
    )
    t, X = (plus - minus) / 2 + 0j, (plus + minus) / 2 + 0j
    Z = _ratio("omega", omega, 2 * np.sqrt(t) * np.sqrt(X), "t or X is 0")
    Y = _ratio("lam", lam, _lambda_scale(t, X, Z), "1 + t, X or 1 - Z² is 0")
    return Hyperspherical(t, X, Y, Z)


def mandelstam(eta_minus: ArrayLike, lam: ArrayLike) -> Channels:
    """s, u = 1 - η₋ ± 2λ, which is 2(1 + t)(1 ± Y) on shell.

    Parameters
    ----------
    eta_minus
        η₋ = X - t.
    lam
        The crossing variable λ.

    Returns
    -------
    s and u.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.mandelstam(-1, 0.5)), 4) + 0)
    [3. 1.]
    """
    minus, lam = _together(eta_minus=eta_minus, lam=lam)
    return Channels(1 - minus + 2 * lam, 1 - minus - 2 * lam)


def from_mandelstam(
    s: ArrayLike, u: ArrayLike, *, eta_plus: ArrayLike = -1, omega: ArrayLike = 0
) -> Invariants:
    """The invariants at s and u. The two that these leave open are on shell by default.

    Parameters
    ----------
    s
        The Mandelstam variable s.
    u
        The Mandelstam variable u.
    eta_plus
        η₊ = X + t.
    omega
        The invariant ω.

    Returns
    -------
    η₊, η₋, ω and λ.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.from_mandelstam(3, 1)), 4) + 0)
    [-1.  -1.   0.   0.5]
    """
    s, u, plus, omega = _together(s=s, u=u, eta_plus=eta_plus, omega=omega)
    return Invariants(plus, 1 - (s + u) / 2, omega, (s - u) / 4)


def _crossing(t: ArrayLike, beta: float, exchanged: int) -> Channels:
    (energy,) = _together(t=t)
    lam = (exchanged * real_number("beta", beta, 0, _LARGEST)) ** 2 / 2 - (1 + energy)
    return Channels(lam, -lam)


def exchange_poles(t: ArrayLike, *, beta: float) -> Channels:
    """The λ of the on-shell amplitude's poles, s = β² and u = β²: ±(β²/2 - (1 + t)).

    Parameters
    ----------
    t
        P²/4m².
    beta
        The exchanged mass over m.

    Returns
    -------
    The two values of λ.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.exchange_poles(0.5, beta=2)), 4) + 0)
    [ 0.5 -0.5]
    """
    return _crossing(t, beta, 1)


def crossed_cuts(t: ArrayLike, *, beta: float) -> Channels:
    """The λ at which its cuts s > 4β² and u > 4β² begin: ±(2β² - (1 + t)).

    Parameters
    ----------
    t
        P²/4m².
    beta
        The exchanged mass over m.

    Returns
    -------
    The two values of λ.

    Examples
    --------
    >>> print(np.round(np.real(kinematics.crossed_cuts(0.5, beta=2)), 4) + 0)
    [ 6.5 -6.5]
    """
    return _crossing(t, beta, 2)


def left_hand_cut(*, beta: float) -> float:
    """t_P = β²/4 - 1. Above it the exchange poles have |Y| < 1, and each f_l has a cut.

    Parameters
    ----------
    beta
        The exchanged mass over m.

    Returns
    -------
    t_P, in the shape of `beta`.

    Examples
    --------
    >>> print(f"{kinematics.left_hand_cut(beta=4):.1f}")
    3.0
    """
    return real_number("beta", beta, 0, _LARGEST) ** 2 / 4 - 1


def phase_space(sqrt_t: ArrayLike, *, model: System | None = None) -> ComplexArray:
    """τ of f_II = f_I / (1 - 2iτ f_I), which is √(1+t) / (16π√t) for equal masses.

    A `model` supplies unequal masses. Re √t = 0 means t + i0. Below the real t axis,
    τ(t*) = -τ(t)*, so that f_II(t*) = f_II(t)*.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    model
        A model, for its masses; they are equal by default.

    Returns
    -------
    Complex numbers, in the shape of the arguments.

    Examples
    --------
    >>> print(f"{abs(kinematics.phase_space(1.2j)):.6f}")
    0.010997
    """
    points = complex_array("sqrt_t", sqrt_t, _LARGEST)
    if np.any(points == 0):
        raise ValueError("sqrt_t must not be 0, where the phase space is infinite")
    masses = (1.0, 1.0) if model is None else system_with("partial_wave", model)._particles()
    twice = 2.0 if model is None else 2 * model.unit
    mean, gap = sum(masses) / twice, abs(masses[0] - masses[1]) / twice
    root = np.abs(points.real) + 1j * np.abs(points.imag)
    factors = (np.sqrt(root - 1j * m) * np.sqrt(root + 1j * m) / root for m in (mean, gap))
    tau = math.prod(factors) / (16 * math.pi)
    below = np.sign(points.real) * np.sign(points.imag) < 0
    return np.where(below, -np.conj(tau), tau)[()]


def _unitarity(
    model: System, sqrt_t: complex, cosines: RealArray, order: int, settings: Settings
) -> tuple[Estimate, Estimate]:
    """T_II by Nyström's method, with the error that T_I alone causes; and T_I at the nodes."""
    y, weights = np.polynomial.legendre.leggauss(order)
    outer = np.concatenate([y, cosines])[:, None, None]
    azimuth = np.cos(np.pi * (np.arange(order // 2 + 1) + 0.5) / (order // 2 + 1))
    upsilon = outer * y[:, None] + np.sqrt((1 - outer**2) * (1 - y[:, None] ** 2)) * azimuth
    angles = np.clip(np.concatenate([outer.ravel(), upsilon.ravel()]), -1, 1)
    first = evaluate(model._wave(), Observable.amplitude, sqrt_t, settings, angle=angles)
    source, rotated = first[: outer.size], first[outer.size :]
    if not np.isfinite(first.value).all():
        return Estimate(np.full(cosines.shape, complex(math.nan)), math.nan), source
    # The two amplitudes under the integral commute, so the known one can take the argument Υ.
    measure = 1j * phase_space(sqrt_t, model=model) * weights
    kernel = rotated.value.reshape(upsilon.shape).mean(axis=2) * measure
    resolvent = np.linalg.inv(np.eye(order) - kernel[:order])
    nodes = resolvent @ source.value[:order]
    noise = source.error + rotated.error.reshape(upsilon.shape).mean(axis=2) @ abs(measure * nodes)
    value = source.value[order:] + kernel[order:] @ nodes
    return Estimate(value, noise[order:] + abs(kernel[order:] @ resolvent) @ noise[:order]), source


def second_sheet_amplitude(
    model: System, sqrt_t: ArrayLike, cos_theta: ArrayLike, **options: Unpack[Options]
) -> Estimate:
    """T_II from the integral form of unitarity, with no partial waves on the second sheet.

    It solves T_II(Y) = T_I(Y) + iτ/2π ∫ dy ∫ dψ T_II(Υ) T_I(y). `model.amplitude(..., sheet=2)`
    gives the same numbers faster. `sqrt_t` and `cos_theta` broadcast.

    Parameters
    ----------
    model
        A `Model` or another system.
    sqrt_t
        The energy √t = iM/2m.
    cos_theta
        The cosine of the scattering angle.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    An `Estimate`, in the shape of the arguments.

    Examples
    --------
    >>> model = Model(beta=4, c=3)
    >>> print(f"{kinematics.second_sheet_amplitude(model, 0.2 + 1.2j, 0.5, rtol=1e-6):.3f}")
    27.571+29.061j
    """
    model, asked = system_with("amplitude", model), settle(options)
    rtol, settings = asked.rtol, asked.tighter(1 / 30)
    points = complex_array("sqrt_t", sqrt_t, MAX_SQRT_T)
    cosines = real_array("cos_theta", cos_theta, -1, 1)
    shape = broadcast_shape(sqrt_t=points, cos_theta=cosines)
    points = np.broadcast_to(points, shape).ravel()
    cosines = np.broadcast_to(cosines, shape).ravel()
    value, error = np.full(points.shape, complex(math.nan)), np.full(points.shape, math.nan)
    reason = np.full(points.shape, MISSED, dtype=object)
    for energy in np.unique(points):
        (everywhere,) = np.nonzero(points == energy)
        for here in np.array_split(everywhere, math.ceil(everywhere.size / 128)):
            for order in _ORDERS:
                found, first = _unitarity(model, energy, cosines[here], order, settings)
                change = 2 * np.abs(found.value - value[here])
                value[here], error[here] = found.value, change + found.error
                if np.isnan(found.value).any():
                    reason[here] = max(first.reason)
                    break
                if np.all(change <= np.maximum(rtol / 2 * np.abs(found.value), found.error)):
                    break
    converged = error <= rtol * np.abs(value)
    if missed := np.count_nonzero(~converged & ~np.isnan(value)):
        warn_accuracy(f"{missed} of {value.size} values missed rtol={rtol:g}; see their .error")
    fields = value, error, converged, np.where(converged, "", reason)
    return Estimate(*(field.reshape(shape) for field in fields))
