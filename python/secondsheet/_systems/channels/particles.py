"""The particles of coupled channels, and what the exchanges let them turn into."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import interaction
from ..kernels import MAX_CHANNELS, Term
from ..particles import checked_particles
from .names import Channels

Masses = tuple[tuple[float, float], ...]
MAX_MASS_RATIO = 50.0
_SAME_THRESHOLD = 1e-14
"""Relative: thresholds that are closer differ only by rounding."""
_TWO_EXCHANGES = 1.8
"""In exchanged masses. Their cut starts at 2, where the sum over the harmonics is slow."""


def checked_masses(masses: object) -> Masses:
    """The argument `masses`."""
    what = f"a list of 2 to {MAX_CHANNELS} pairs of masses"
    return tuple(
        checked_particles(interaction.items("masses", pair, what, range(2, 3)), None)[0]
        for pair in interaction.items("masses", masses, what, range(2, MAX_CHANNELS + 1))
    )


def in_units(masses: Masses) -> Masses:
    """Over m, such that thresholds which are meant to be equal add up to the same number."""
    unit, totals = min(map(sum, masses)) / 2, [2.0]
    if np.max(masses) > MAX_MASS_RATIO * unit or np.min(masses) < 1e-4 * unit:
        raise ValueError(f"masses must lie between 1e-4 and {MAX_MASS_RATIO:g} times the unit m")
    scaled = []
    for first, second in masses:
        own = (first + second) / unit
        total = next((x for x in totals if math.isclose(x, own, rel_tol=_SAME_THRESHOLD)), own)
        totals.append(total)
        heavier = total / 2 if first == second else max(max(first, second) / unit, total / 2)
        scaled.append((heavier, total - heavier) if first > second else (total - heavier, heavier))
    return tuple(scaled)


def _lightest_between(terms: Sequence[Term], a: int, b: int) -> float:
    """The lightest real mass that is exchanged between two channels."""
    kernels = [own for term in terms if term.c[a][b] for own in term._core_terms()]
    return min((x.real for x in interaction.scales(kernels)[0] if not x.imag), default=math.inf)


def check_stable(masses: Masses, terms: Sequence[Term], own: Channels) -> None:
    """Refuse a particle that can decay by one exchange."""
    for (a, b), side in itertools.product(itertools.permutations(range(len(masses)), 2), (0, 1)):
        excess = masses[a][side] - masses[b][side]
        if excess > 0 and excess >= (lightest := _lightest_between(terms, a, b)):
            raise ValueError(
                f"particle {side + 1} of channel {own.label(a)} can decay into that of channel "
                f"{own.label(b)} and the exchange of beta = {lightest:.4g}, as their masses differ "
                f"by {excess:.4g} m; make that exchange heavier, or set its entry of c to 0"
            )


def least_transfer(masses: Masses, terms: Sequence[Term], channel: int) -> float | None:
    """The mass whose left-hand cut comes first in a channel; None if it is the lightest of all.

    An exchange that leads to another channel must act twice. Its cut can then still start early,
    at an anomalous threshold, if one of the particles is loosely bound in the others.
    """
    transfers = []
    for other, pair in enumerate(masses):
        mass = _lightest_between(terms, channel, other)
        if any(own**2 > to**2 + mass**2 for own, to in zip(masses[channel], pair, strict=True)):
            return None
        transfers.append(mass * (1 if other == channel else _TWO_EXCHANGES))
    least = min(
        *transfers, _TWO_EXCHANGES * interaction.lightest(term for term in terms if np.any(term.c))
    )
    return least if 0 < least < math.inf else None


def linked(terms: Sequence[Term], channel: int) -> NDArray[np.bool_]:
    """Which channels can be reached from this one, in any number of steps."""
    steps = np.any([term.c for term in terms], axis=0) | np.eye(len(terms[0].c), dtype=bool)
    reached: NDArray[np.bool_] = np.linalg.matrix_power(steps, len(steps))[channel]
    return reached
