"""The S matrix and the cross sections of coupled channels, at real energies."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import RealArray, check_size
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import MAX_L, Settings
from .._equation.wave import Wave

WaveFor = Callable[[int, tuple[int, ...]], Wave]
"""From l and the wanted channels, in units of m."""
_WEAK = 0.5
"""A wave with no larger |λ| has no resonance."""
Masses = Sequence[tuple[float, float]]


def momenta(masses: Masses, half_energy: RealArray) -> RealArray:
    """Those of all channels along a last axis, and 0 for the closed ones."""
    b = np.asarray(half_energy)[..., np.newaxis]
    means, halves = np.mean(masses, axis=1), np.diff(masses)[:, 0] / 2
    above = np.where(b - means > 3e-16 * means, b - means, 0)  # A threshold survives rounding.
    k: RealArray = np.sqrt(above * (b + means) * np.abs(1 - (halves / b) ** 2))
    return k


def transitions(
    wave_for: WaveFor, masses: Masses, l: int, half_energy: RealArray, settings: Settings
) -> Estimate:
    """(S - 1)/2i = √τ f* √τ along two last axes. It is 0 in the rows of closed channels."""
    size, b = len(masses), np.ravel(half_energy)
    check_size("the energies", b.size * size * size)
    roots = np.sqrt(momenta(masses, b) / (16 * np.pi * b[:, np.newaxis]))
    value, error = np.zeros((b.size, size, size), complex), np.zeros((b.size, size, size))
    reason = np.full(value.shape, "", dtype=object)
    for opened in np.unique(roots > 0, axis=0):
        if not opened.any():
            continue
        rows, own = np.flatnonzero(((roots > 0) == opened).all(axis=1)), np.flatnonzero(opened)
        wave = wave_for(l, tuple(own.tolist()))
        f = evaluate(wave, Observable.partial_wave, 1j * b[rows], settings, matrix=True)
        block, factors = np.ix_(rows, own, own), roots[np.ix_(rows, own)]
        weights = factors[:, :, np.newaxis] * factors[:, np.newaxis, :]
        value[block], reason[block] = weights * f.value.conj(), f.reason
        # Rounding the energy moves the root of a small momentum by this share.
        moved = np.minimum((2 * l + 1) * 1e-16 / (16 * np.pi * factors**2) ** 2, 1)
        rounding = moved[:, :, np.newaxis] + moved[:, np.newaxis, :]
        error[block] = weights * (f.error + rounding * np.abs(f.value))
    shape = (*np.shape(half_energy), size, size)
    return Estimate(value.reshape(shape), error.reshape(shape), True, reason.reshape(shape))


def s_matrix(
    wave_for: WaveFor, masses: Masses, l: int, half_energy: RealArray, settings: Settings
) -> Estimate:
    """S, which is the identity among the closed channels."""
    found = transitions(wave_for, masses, l, half_energy, settings.tighter(0.3))
    value = np.eye(len(masses)) + 2j * found.value
    return checked(judged(value, 2 * found.error + 4e-16, settings.rtol, found, 1.0), settings.rtol)


def _may_resonate(wave: Wave, half_energy: RealArray, settings: Settings) -> NDArray[np.bool_]:
    """Whether this wave or a higher one can, since the eigenvalues fall with l.

    A narrow resonance can follow on any number of waves that are negligible.
    """
    rough = Settings(0.1, False, settings.threads, True, None, 0, 0)
    inverse = evaluate(wave, Observable.inverse_eigenvalues, 1j * half_energy, rough)[..., 0]
    # Where they are out of reach, so is the wave itself.
    return np.asarray(_WEAK * (np.abs(inverse.value) - inverse.error) < 1)


def cross_section(
    wave_for: WaveFor,
    masses: Masses,
    l: int | None,
    half_energy: RealArray,
    initial: int,
    final: int | None,
    production: float,
    settings: Settings,
) -> Estimate:
    """σ in 1/m², of one wave or all. Without a `final` channel it is the total one.

    Past the half energy `production`, an exchanged particle can be made.
    """
    k = momenta(masses, half_energy)[..., initial]
    if np.any(k < 1e-4):
        raise ValueError(
            "the initial channel must be open, with k of at least 1e-4; raise the energy"
        )
    value, error, quiet = np.zeros(k.shape), np.zeros(k.shape), 0
    absorbing = final is None and half_energy > production
    for own in range(MAX_L + 1) if l is None else [l]:
        t = transitions(wave_for, masses, own, half_energy, settings.tighter(0.1))[..., initial]
        area, sizes = 4 * np.pi * (2 * own + 1) / k**2, np.abs(t.value)
        kept = slice(None) if final is None else slice(final, final + 1)
        # The optical theorem loses the digits of a small wave, so it serves only where it must.
        term = area * np.where(
            absorbing, t.value[..., initial].imag, np.sum(sizes[..., kept] ** 2, -1)
        )
        spread = np.where(
            absorbing, t.error[..., initial], np.sum(2 * (sizes * t.error)[..., kept], -1)
        )
        value, error = value + term, error + area * spread
        quiet = 0 if np.any(np.abs(term) > 0.05 * settings.rtol * value) else quiet + 1
        if quiet >= 2 and not _may_resonate(wave_for(own, ()), half_energy, settings).any():
            error = error + np.abs(term)
            break
    else:
        if l is None:
            resonant = _may_resonate(wave_for(MAX_L, ()), half_energy, settings)
            error = error + np.where(resonant, np.inf, MAX_L * np.abs(term))
    return checked(judged(value, error, settings.rtol, t[..., initial]), settings.rtol)
