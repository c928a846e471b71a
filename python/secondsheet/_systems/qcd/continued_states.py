"""The masses at which a continued eigenvalue is 1."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arguments import ComplexArray, RealArray
from .continuation import Continuation, Guess, middle_of, nearest, spread
from .thresholds import Thresholds

# These are in the scales of the thresholds.
_HEIGHT, _BY_CUT = 0.45, 0.25
"""How far from the axis a state counts, and how far from a cut on the axis."""
_KNOWN = 0.08
"""The largest error of a state that is known to exist."""
_STEP = 1e-4
"""In κ, for slopes."""
_SETTLED = 1e-7
_LEAST_SHARE_ERROR = 1e-3
"""Shares are of first order in what the amplitudes leave out."""


class State(NamedTuple):
    """One zero of λ - 1, of a mirror pair that with Im M ≤ 0.

    One that is not known may not exist. An infinite error says only that an eigenvalue has passed
    1 near that mass.
    """

    mass: complex
    error: float
    sheet: int
    kappa: complex
    is_known: bool = False

    @property
    def eigenvalues(self) -> int:
        """How many rise past 1 with it."""
        return 2 if self.sheet == 1 and self.mass.imag else 1


def _axis(thresholds: Thresholds) -> RealArray:
    """Real masses, which lie closer together near the threshold."""
    below, past = np.sqrt(
        [thresholds.top - thresholds.lowest, thresholds.furthest - thresholds.top]
    )
    roots = np.linspace(below, 0.1 * past, 12), np.linspace(0.1 * past, past, 14)
    return np.concatenate([thresholds.top - roots[0] ** 2, thresholds.top + roots[1] ** 2])


def _reach(thresholds: Thresholds) -> float:
    """How far in κ a zero is followed."""
    return 0.5 * math.sqrt(thresholds.scale / thresholds.top)


def _upper(kappa: complex) -> complex:
    return complex(kappa.real, abs(kappa.imag) * (abs(kappa.imag) > 10 * _SETTLED))


def _zero(guess: Guess, kappa: complex, value: complex, reach: float) -> complex:
    """That of the eigenvalue which is about `value` at `kappa`; NaN if it is not within reach."""
    start, before = kappa, kappa + _STEP * (1 + 0.1j)
    value_before = guess.value_near(before, value)
    for _ in range(14):
        value = guess.value_near(kappa, value)
        slope = (1 / value - 1 / value_before) / (kappa - before)
        step = (1 - 1 / value) / (slope + 1e-300)
        if abs(step) < _SETTLED:
            return _upper(kappa + step)
        step *= min(1, 0.4 * reach / abs(step))
        before, value_before = kappa, value
        kappa, value = kappa + step, 1 / (1 / value + slope * step)
        if not abs(kappa - start) < reach:
            break
    return complex(math.nan)


def _as_state(thresholds: Thresholds, kappa: complex, error: float) -> State:
    mass = complex(thresholds.mass(kappa))
    mass = complex(mass.real, -abs(mass.imag) if kappa.imag else 0)
    sheet = 2 if abs(thresholds.kappa(mass) - kappa) > 1e-6 else 1
    return State(mass, error, sheet, kappa, error < _KNOWN * thresholds.scale)


def is_sought(thresholds: Thresholds, mass: complex, sheet: int) -> bool:
    """Whether a state there gets a number."""
    if not thresholds.lowest < mass.real < thresholds.furthest:
        return False
    if sheet == 1 and not (thresholds.has_cut and mass.real > thresholds.top):
        return -mass.imag < _HEIGHT * thresholds.scale
    to_cut = abs(mass - max(mass.real, thresholds.top))
    return thresholds.has_cut and to_cut < _BY_CUT * thresholds.scale


def _candidates(guess: Guess, count: int, reach: float) -> list[State]:
    thresholds, axis = guess.thresholds, _axis(guess.thresholds)
    off_axis = axis[axis < thresholds.top + 0.3 * thresholds.scale * (not thresholds.has_cut)][::2]
    aims: list[tuple[complex, complex, complex]] = []
    for kappa in thresholds.kappa(np.r_[axis, off_axis - 0.2j * thresholds.scale]):
        values = guess.values(kappa)[:count]
        slopes = (1 / nearest(guess.values(kappa + _STEP), values) - 1 / values) / _STEP
        steps = (1 - 1 / values) / (slopes + 1e-300)
        aims += [(step, kappa, value) for step, value in zip(steps, values, strict=True)]
    found: list[State] = []
    for step, kappa, value in sorted(aims, key=lambda aim: abs(aim[0])):
        if abs(step) > 0.5 * reach:
            break
        # Two zeros that are close together each have an aim that is better than their distance.
        slack = abs(step) ** 2 / reach
        if sum(abs(_upper(kappa + step) - own.kappa) < slack for own in found):
            continue
        zero = _zero(guess, kappa, value, reach)
        if np.isfinite(zero) and all(abs(zero - own.kappa) > 100 * _SETTLED for own in found):
            found.append(_as_state(thresholds, zero, 0.0))
    return [own for own in found if is_sought(thresholds, own.mass, own.sheet)]


def _with_error(continuation: Continuation, state: State, reach: float) -> State | None:
    """None if most fits do not have it."""
    thresholds, kappas = continuation.thresholds, []
    for guess in *continuation.guesses, continuation.smaller:
        kappas.append(_zero(guess, state.kappa, 1, reach))
        if np.isnan(kappas).sum() > len(continuation.guesses) // 2:
            return None
    # On the real axis a zero is real in all fits, or else it is about to meet another.
    middle = _upper(complex(middle_of(np.array(kappas[:-1]))))
    with np.errstate(invalid="ignore"):
        masses: ComplexArray = thresholds.mass(np.array([*kappas, middle]))
    error = spread(masses[:-2], masses[-1]) + abs(masses[-2] - masses[0])
    error += thresholds.doubt * float(np.clip(1 - 5 * middle.real, 0, 1))
    error += thresholds.unseen(middle) * thresholds.scale
    return _as_state(thresholds, middle, float(np.fmin(error, thresholds.scale)))


def _is_companion(guess: Guess, state: State) -> bool:
    """Whether it is a second zero, on the second sheet, of an eigenvalue that has bound already."""
    if state.sheet == 1:
        return False
    value = before = 1 + 0j
    # The fits are poor at the threshold itself.
    for kappa in np.linspace(state.kappa, 0.02j, 12)[1:]:
        value, before = guess.value_near(kappa, 2 * value - before), value
    virtual = not state.kappa.imag
    turned = (
        virtual
        and guess.value_near(state.kappa + _STEP, 1).real > guess.value_near(state.kappa, 1).real
    )
    return turned or (value.real > 1 and abs(state.kappa) > 0.05)


def _place(thresholds: Thresholds, state: State) -> tuple[float, float]:
    return max(state.mass.real, thresholds.top * (state.sheet == 2)), -state.mass.real


def states_of(continuation: Continuation, count: int) -> list[State]:
    """Those of the first `count` eigenvalues, by Re M. The second sheet follows the threshold.

    The list ends with the first state that is unknown. Those below the samples stand first.
    """
    thresholds, guesses = continuation.thresholds, continuation.guesses
    reach = _reach(thresholds)
    tried = (_with_error(continuation, own, reach) for own in _candidates(guesses[0], count, reach))
    found: list[State] = []
    for own in sorted(filter(None, tried), key=lambda own: own.error):
        is_new = all(
            abs(own.kappa - other.kappa) > 1e-5 and abs(own.mass - other.mass) > 0.3 * own.error
            for other in found
        )
        if is_new and not _is_companion(guesses[0], own):
            found.append(own)
    found.sort(key=lambda own: _place(thresholds, own))
    deep, lost = _lost(continuation, found)
    listed = [own for own in found if not lost or own.mass.real < lost.mass.real]
    listed += [lost] if lost else []
    unknown = next((n for n, own in enumerate(listed) if not own.is_known), len(listed))
    return [*deep, *listed[: unknown + 1]]


def _lost(continuation: Continuation, found: list[State]) -> tuple[list[State], State | None]:
    """Every eigenvalue that passes 1 on the real axis must have its state.

    This gives those that have done so below the samples, and the first other one that has none.
    """
    thresholds = continuation.thresholds
    deep: list[State] | None = None

    def crossings(own: State) -> int:
        if not (thresholds.has_cut and own.mass.real > thresholds.top):
            return own.eigenvalues
        return own.sheet == 2 or -own.mass.imag < 0.4 * _BY_CUT * thresholds.scale

    for mass in _axis(thresholds):
        kappa = thresholds.kappa(mass)
        counts = [np.sum(own.values(kappa).real > 1) for own in continuation.guesses[::5]]
        unknown, passed = State(complex(mass), math.inf, 1, kappa), int(np.median(counts))
        deep = [unknown] * passed if deep is None else deep
        below = (own for own in found if own.mass.real + own.mass.imag - own.error < mass)
        if passed > len(deep) + sum(map(crossings, below)):
            return deep, unknown
    return deep or [], None


def anatomy_of(continuation: Continuation, state: State) -> tuple[int, ComplexArray, RealArray]:
    """The overlap's sign times that of dλ/dM², and each orbital's share in it with its error."""
    thresholds, shares, signs = continuation.thresholds, [], set()
    # Im M of a state on the second sheet is given at the mirror image of its κ.
    mirrored = complex(thresholds.mass(state.kappa)).imag > 0
    for guess in *continuation.guesses, continuation.smaller:
        kappa = _zero(guess, state.kappa, 1, _reach(thresholds))
        if np.isnan(kappa):
            kappa = state.kappa
        value, vector = guess.state_near(kappa, 1)
        parts = guess.matrices.overlaps @ vector @ vector
        shares.append((parts / parts.sum()).conj() if mirrored else parts / parts.sum())
        # M falls as κ rises.
        slope = (value - guess.value_near(kappa + _STEP, value)).real
        signs.add(
            int(np.sign(slope * (vector.conj() @ guess.matrices.overlaps @ vector).sum().real))
        )
    *every, smaller = shares
    middle = middle_of(np.array(every))
    errors = spread(np.array(every), middle) + np.abs(smaller - every[0]) + _LEAST_SHARE_ERROR
    return signs.pop() if len(signs) == 1 else 0, middle, errors
