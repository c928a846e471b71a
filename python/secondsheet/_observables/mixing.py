"""The S matrix of a wave in which two states may mix, and its parameters in the bar convention.

S₁₁ = cos 2ε e^(2iδ₁), S₂₂ = cos 2ε e^(2iδ₂) and S₁₂ = i sin 2ε e^(i(δ₁ + δ₂)). With complex δ and
ε, this holds above the inelastic threshold too.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import ComplexArray, RealArray, real_array
from .._base.estimate import Estimate
from .._base.progress import activity
from .._equation.evaluate import DIAGONAL, checked, judged
from .._equation.options import Settings
from .._equation.wave import Wave
from . import scattering
from .scattering import MAX_K, Branches, is_inelastic, log1p, transitions
from .wave_sum import added, from_state

_FIRST_MIXING = 3e-2


def s_matrix(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """S, with the states along the last two axes."""
    found = transitions(
        wave, real_array("k", k, 0, MAX_K), settings.tighter(0.3), shortcuts=DIAGONAL
    )
    value = np.eye(found.shape[-1]) + 2j * found.value
    return checked(judged(value, 2 * found.error + 4e-16, settings.rtol, found, 1.0), settings.rtol)


def _mixed_share(t: Estimate) -> tuple[ComplexArray, RealArray]:
    """tan² 2ε = -S₁₂²/S₁₁S₂₂, and its error."""
    s, error = np.eye(2) + 2j * t.value, 2 * t.error
    diagonal = s[..., 0, 0] * s[..., 1, 1]
    share = -(s[..., 0, 1] ** 2) / diagonal
    relative = error[..., 0, 0] / np.abs(s[..., 0, 0]) + error[..., 1, 1] / np.abs(s[..., 1, 1])
    crossed = (2 * np.abs(s[..., 0, 1]) + error[..., 0, 1]) * error[..., 0, 1]
    return share, np.abs(share) * relative + crossed / np.abs(diagonal)


def _phase_of_mixing(
    wave: Wave, k: RealArray, allowed: RealArray, settings: Settings
) -> tuple[ComplexArray, RealArray]:
    """What 1/cos 2ε adds to an inelastic δ. It is often all but 1, so rough solves come first."""

    def solve(momenta: RealArray, rtol: float) -> tuple[ComplexArray, RealArray]:
        t = transitions(wave, momenta, replace(settings, rtol=rtol), shortcuts=DIAGONAL)
        share, share_error = _mixed_share(t)
        return -0.25j * log1p(share), share_error / np.abs(4 + 4 * share)

    first = max(settings.rtol, _FIRST_MIXING)
    with np.errstate(all="ignore"):
        turn, error = solve(k, first)
        decades = np.ceil(np.log10(error / allowed))
        for decade in np.unique(decades[decades > 0]):
            own, rtol = decades == decade, max(0.1 * first / 10**decade, settings.tighter(0.3).rtol)
            turn[own], error[own] = solve(k[own], rtol)
    return turn, error


@activity("solving")
def phase_shift(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """δ of the wave's own state, continuous in k."""
    momenta = real_array("k", k, 0, MAX_K)
    own = scattering.transition_for_phase(wave, momenta, settings)
    value, error, certain = Branches(wave, settings).half_logarithm(momenta, own, wave.entry[0])
    if wave.states > 1 and (inelastic := is_inelastic(wave, momenta)).any():
        value, error = np.array(value, complex), np.array(error)
        allowed = 0.3 * settings.rtol * np.abs(value[inelastic])
        turn, turn_error = _phase_of_mixing(wave, momenta[inelastic], allowed, settings)
        value[inelastic] += turn
        error[inelastic] += turn_error
    return scattering.with_branch(value[()], error[()], certain, own, settings.rtol)


def inelasticity(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """η = |e^(2iδ)| of the wave's own state."""
    t = transitions(wave, real_array("k", k, 0, MAX_K), settings.tighter(0.3), shortcuts=DIAGONAL)
    own = t[..., *wave.entry]
    eta, error = np.abs(1 + 2j * own.value), 2 * own.error + 4e-16
    if wave.states > 1:
        with np.errstate(all="ignore"):
            share, share_error = _mixed_share(t)
            secant = np.sqrt(np.abs(1 + share))
            eta, error = eta * secant, error * secant + eta * share_error / (2 * secant)
    return checked(judged(eta, error, settings.rtol, own), settings.rtol)


def mixing_angle(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """ε, whose sign follows the branches of both phases."""
    momenta = real_array("k", k, 0, MAX_K)
    t = transitions(wave, momenta, settings.tighter(0.1))
    branches = Branches(wave, settings)
    values, errors, certain = zip(
        *(branches.half_logarithm(momenta, t[..., i, i], i) for i in (0, 1)), strict=True
    )
    diagonal = np.abs((1 + 2j * t.value[..., 0, 0]) * (1 + 2j * t.value[..., 1, 1]))
    with np.errstate(all="ignore"):
        inverse_root = np.exp(-1j * (values[0] + values[1]).real) / np.sqrt(diagonal)
        tangent = 2 * t.value[..., 0, 1] * inverse_root
        error = 2 * t.error[..., 0, 1] * np.abs(inverse_root)
        error = (error + np.abs(tangent) * (errors[0] + errors[1])) / np.abs(2 + 2 * tangent**2)
        value = np.arctan(tangent) / 2
    inelastic = is_inelastic(wave, momenta)
    value = np.where(inelastic, value, value.real) if np.any(inelastic) else value.real
    return scattering.with_branch(
        value, error, certain[0] & certain[1], t[..., 0, 1], settings.rtol
    )


def cross_section(
    wave: Wave, states: Iterable[int], weight: float, total: bool, k: RealArray, settings: Settings
) -> Estimate:
    """σ from some states into all, with no verdict. The `weight` is 2J + 1 over the spins."""
    t = transitions(wave, k, settings.tighter(0.1))
    absorbing, area = total & is_inelastic(wave, k), 4 * np.pi * weight / k**2
    return added([from_state(t, state, None, absorbing, area) for state in states])
