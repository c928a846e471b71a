"""The number of bound states and tachyons, which sets the phase shift at threshold.

In a Hermitian equation each is an eigenvalue that has risen through 1. In any other, two
eigenvalues can turn back or join to a complex pair, and the states are counted along the real axis.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from .._equation.evaluate import Observable, evaluate
from .determinant import Determinant, Sample

_MATTERS = 0.5
"""Of Re cλ. It takes two eigenvalues past this for one of them to turn."""
_COMPLEX = 1e-4
"""Of |Im cλ|. Rounding leaves less in a real eigenvalue."""
_NEAR_ONE = 0.1
_ASIDE = 3e-3
"""Relative: eigenvalues closer than this count as equal."""
_FINE, _FINEST = 0.05, 1e-4
"""Steps in κ: where a real eigenvalue is near 1, and where one leaves the real axis there."""


def is_orderly(determinant: Determinant, sample: Sample) -> bool:
    """Whether the eigenvalues that matter there have kept to their side of the real axis."""
    return determinant.wave.hermitian or int(np.sum(sample.z.real > _MATTERS)) < 2


def _crossings(determinant: Determinant, left: float, right: float) -> int:
    """How often a real eigenvalue passes 1 between two real κ."""
    ends = determinant.sharpened([complex(left), complex(right)])
    count = min(len(end.z) for end in ends)
    z = np.array([np.sort(end.z)[::-1][:count] for end in ends])
    real, passes = np.abs(z.imag) < _COMPLEX, np.diff(z.real > 1, axis=0)[0]
    mixed = np.any(passes & (real[0] != real[1])) or max(end.above_one for end in ends) > count
    near = np.any(real & (np.abs(z - 1) < _NEAR_ONE))
    if right - left > max(right, 1) * (_FINEST if mixed else _FINE if near else math.inf):
        middle = (left + right) / 2
        return _crossings(determinant, left, middle) + _crossings(determinant, middle, right)
    return int(np.sum(passes & real.any(axis=0)))


def bound_states(determinant: Determinant) -> int | None:
    """None if the eigenvalues at threshold are not known."""
    (start,) = determinant.sharpened([0j])
    if not start.known:
        return None
    if is_orderly(determinant, start):
        return start.above_one
    plane = determinant.plane
    last = 0.999 if plane.spacelike_cut else plane.furthest
    if plane.singular_within:
        last = math.sqrt(1 - plane.singular_within**2)
    steps, end = [0.0], start
    while steps[-1] < last and np.any(end.z.real > _MATTERS):
        steps.append(min(max(2 * steps[-1], 0.25 * min(plane.range, 1)), last))
        (end,) = determinant.sharpened([complex(steps[-1])])
    beyond = int(np.sum((end.z.real > 1) & (np.abs(end.z.imag) < _COMPLEX)))
    return beyond + sum(_crossings(determinant, *pair) for pair in itertools.pairwise(steps))


def share_of_channel(determinant: Determinant, count: int) -> int:
    """How many of `count` bound states count for the wave's channel, if others have its threshold.

    Each counts for the one to which it couples most, and in a tie for the first. That shows in f,
    at the factor on the couplings which puts the state at threshold.
    """
    wave = determinant.wave
    if not (count and (degenerate := wave.degenerate())):
        return count
    among, own = degenerate
    z = determinant.at([0j], 1e-8)[0].z
    bound = np.sort(z.real[(z.real > 1) & (np.abs(z.imag) < _COMPLEX)])[::-1][:count]
    owners = [0] * (count - len(bound))
    # Only an s wave scatters at the threshold itself.
    energy = 1j * math.hypot(1, 1e-3 * min(determinant.plane.range, 1) * bool(wave.l))
    for group in np.split(bound, np.flatnonzero(bound[1:] < bound[:-1] * (1 - _ASIDE)) + 1):
        if not group.size:
            continue
        c = np.array([(1 - _ASIDE / 3) / group[0], (1 + _ASIDE / 3) / group[-1]])
        fine = replace(determinant.settings, rtol=1e-6)
        f = evaluate(among, Observable.partial_wave, energy, fine, c=c, matrix=True).value
        strengths = np.abs(np.diagonal(f[1] - f[0]))
        order = np.argsort(-np.round(strengths / strengths.max(), 3), kind="stable")
        owners += np.resize(order, len(group)).tolist()
    return owners.count(own)
