"""The S matrix and the cross sections of coupled channels, at real energies."""

from collections.abc import Callable, Sequence

import numpy as np

from .._base.arguments import RealArray, check_size
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import Settings
from .._equation.wave import Wave
from .wave_sum import LEAST_K, added, from_state, over_all_waves, with_verdict

WaveFor = Callable[[tuple[int, ...]], Wave]
"""One partial wave among the wanted channels, in units of m."""
Masses = Sequence[tuple[float, float]]


def momenta(masses: Masses, half_energy: RealArray) -> RealArray:
    """Those of all channels along a last axis, and 0 for the closed ones."""
    b = np.asarray(half_energy)[..., np.newaxis]
    means, halves = np.mean(masses, axis=1), np.diff(masses)[:, 0] / 2
    above = np.where(b - means > 3e-16 * means, b - means, 0)  # A threshold survives rounding.
    k: RealArray = np.sqrt(above * (b + means) * np.abs(1 - (halves / b) ** 2))
    return k


def transitions(
    wave_for: WaveFor, masses: Masses, half_energy: RealArray, settings: Settings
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
        wave = wave_for(tuple(own.tolist()))
        f = evaluate(wave, Observable.partial_wave, 1j * b[rows], settings, matrix=True)
        block, factors = np.ix_(rows, own, own), roots[np.ix_(rows, own)]
        weights = factors[:, :, np.newaxis] * factors[:, np.newaxis, :]
        value[block], reason[block] = weights * f.value.conj(), f.reason
        # Rounding the energy moves the root of a small momentum by this share.
        moved = np.minimum((2 * wave.l + 1) * 1e-16 / (16 * np.pi * factors**2) ** 2, 1)
        rounding = moved[:, :, np.newaxis] + moved[:, np.newaxis, :]
        error[block] = weights * (f.error + rounding * np.abs(f.value))
    shape = (*np.shape(half_energy), size, size)
    return Estimate(value.reshape(shape), error.reshape(shape), True, reason.reshape(shape))


def s_matrix(
    wave_for: WaveFor, masses: Masses, half_energy: RealArray, settings: Settings
) -> Estimate:
    """S, which is the identity among the closed channels."""
    found = transitions(wave_for, masses, half_energy, settings.tighter(0.3))
    value = np.eye(len(masses)) + 2j * found.value
    return checked(judged(value, 2 * found.error + 4e-16, settings.rtol, found, 1.0), settings.rtol)


def cross_section(
    waves: Callable[[int], list[tuple[WaveFor, float]]],
    numbers: range | None,
    masses: Masses,
    half_energy: RealArray,
    initial: int,
    final: int | None,
    production: float,
    settings: Settings,
) -> Estimate:
    """σ in 1/m², from `waves` with their weights. Without a `final` channel it is the total one.

    It sums until one of the `numbers` of those waves, or else is that of number 0 alone.
    Past the half energy `production`, an exchanged particle can be made.
    """
    k = momenta(masses, half_energy)[..., initial]
    if np.any(k < 0.999 * LEAST_K):  # The way through the energy has rounded it.
        raise ValueError(
            "the initial channel must be open, with k of at least 1e-4; raise the energy"
        )
    absorbing = final is None and half_energy > production

    def term(n: int) -> Estimate:
        parts = []
        for wave_for, weight in waves(n):
            t = transitions(wave_for, masses, half_energy, settings.tighter(0.1))
            parts.append(from_state(t, initial, final, absorbing, 4 * np.pi * weight / k**2))
        return added(parts)

    if numbers is None:
        return with_verdict(term(0), settings.rtol)
    return over_all_waves(
        term, lambda n: [wave_for(()) for wave_for, _ in waves(n)], numbers, half_energy, settings
    )
