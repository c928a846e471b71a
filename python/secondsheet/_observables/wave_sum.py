"""A cross section as a sum over partial waves, each of which may have several states."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import RealArray
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import Settings
from .._equation.wave import Wave

LEAST_K = 1e-4
_WEAK = 0.5
"""A wave with no larger |cλ| has no resonance."""
_NEGLIGIBLE = 0.05
"""As a wave's share of the tolerance."""


def from_state(
    t: Estimate, initial: int, final: int | None, absorbing: Any, area: RealArray
) -> Estimate:
    """The `area` times Σ |t|² from one state into one or all, for matrices t = (S - 1)/2i.

    Where it is `absorbing`, it is the total from the optical theorem. That loses the digits of a
    small wave, so it serves only where it must.
    """
    column, own = t[..., initial], t[..., initial, initial]
    kept = slice(None) if final is None else slice(final, final + 1)
    sizes, errors = np.abs(column.value)[..., kept], column.error[..., kept]
    value = np.where(absorbing, own.value.imag, np.sum(sizes**2, axis=-1))
    error = np.where(absorbing, own.error, np.sum(2 * sizes * errors, axis=-1))
    return Estimate(area * value, area * error, True, own.reason)


def added(terms: list[Estimate]) -> Estimate:
    """Their sum, with a reason for each NaN and no verdict yet."""
    reason: Any = ""
    for term in terms:
        reason = np.where(np.isnan(term.error), np.asarray(term.reason, dtype=object), reason)
    value, error = (sum(getattr(term, name) for term in terms) for name in ("value", "error"))
    return Estimate(value, error, True, reason)


def with_verdict(sigma: Estimate, rtol: float) -> Estimate:
    """A cross section as users get it."""
    return checked(judged(sigma.value, sigma.error, rtol, sigma), rtol)


def _may_resonate(
    waves: list[Wave], half_energy: RealArray, settings: Settings
) -> NDArray[np.bool_]:
    """Whether one of these or a higher wave can, since the eigenvalues fall with l."""
    rough = Settings(0.1, False, settings.threads, True, None, 0, 0)
    strong = np.zeros(np.shape(half_energy), bool)
    for wave in waves:
        inverse = evaluate(wave, Observable.inverse_eigenvalues, 1j * half_energy, rough)[..., 0]
        # Where they are out of reach, so is the wave itself.
        strong |= _WEAK * (np.abs(inverse.value) - inverse.error) < abs(wave.coupling)
    return strong


def over_all_waves(
    term: Callable[[int], Estimate],
    waves: Callable[[int], list[Wave]],
    numbers: range,
    half_energy: RealArray,
    settings: Settings,
) -> Estimate:
    """The sum of `term(n)` from n = 0, until two are negligible and the `waves(n)` are weak.

    A narrow resonance can follow on any number of waves that are negligible. The sum ends at one
    of the `numbers`.
    """
    terms, quiet = [], 0
    for n in range(numbers.stop):
        terms.append(term(n))
        total, size = added(terms), np.abs(terms[-1].value)
        quiet = 0 if np.any(size > _NEGLIGIBLE * settings.rtol * total.value) else quiet + 1
        if quiet >= 2 and n in numbers and not _may_resonate(waves(n), half_energy, settings).any():
            rest = size
            break
    else:
        # The rest is a geometric series, with the slower of the last two ratios.
        sizes = np.abs([own.value for own in terms[-3:]])
        with np.errstate(all="ignore"):
            ratio = np.nan_to_num(sizes[1:] / sizes[:-1]).max(axis=0)
            rest = np.where(ratio < 1, 3 * size / (1 - ratio), np.inf)
        rest = np.where(_may_resonate(waves(numbers[-1]), half_energy, settings), np.inf, rest)
    return with_verdict(
        Estimate(total.value, total.error + rest, True, total.reason), settings.rtol
    )
