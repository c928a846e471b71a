"""What one partial wave shows in scattering, as functions of the momentum k of either particle."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import ComplexArray, RealArray
from .._base.derivative import OFFSETS, derivative
from .._base.errors import InaccessibleError
from .._base.estimate import PARTS, Estimate, part
from .._base.progress import activity
from .._equation.evaluate import Observable, Shortcuts, checked, evaluate, judged, own_entry
from .._equation.options import Settings
from .._equation.spectrum import ROUGH
from .._equation.wave import Wave
from .._poles.determinant import Determinant
from .._poles.levinson import share_of_channel
from .._poles.phase import SMALLEST, Phase

MAX_K = 99.0
_LEAST_K = 1e-7
"""Below this, √t cannot be told from threshold."""
_STRAIGHT = 0.02
"""Samples that bend less have no pole near them."""
_BRANCH_IN_DOUBT = (
    "the phase could not be followed from threshold, so it may be off by a multiple of π"
)


def _asymmetry(wave: Wave) -> float:
    first, second = wave.landmarks.particles
    return (first - second) / 2


def energy(wave: Wave, k_squared: RealArray) -> RealArray:
    """Im √t, half the total energy."""
    shifts = [k_squared / (m + np.sqrt(m * m + k_squared)) for m in wave.landmarks.particles]
    half: RealArray = 1 + (shifts[0] + shifts[1]) / 2
    return half


def _inverse(matrices: ComplexArray) -> ComplexArray:
    return 1 / matrices if matrices.shape[-1] == 1 else np.linalg.inv(matrices).astype(complex)


def transitions(wave: Wave, k: RealArray, settings: Settings, **how: Any) -> Estimate:
    """(S - 1)/2i = τ f*, with the wave's states along the last two axes."""
    b = energy(wave, np.maximum(k, _LEAST_K) ** 2)
    f = evaluate(wave, Observable.partial_wave, 1j * b, settings, matrix=True, **how)
    f = f if wave.states else f[..., np.newaxis, np.newaxis]
    k, b = k[..., np.newaxis, np.newaxis], np.asarray(b)[..., np.newaxis, np.newaxis]
    solved = np.sqrt((b - 1) * (b + 1) * (1 - (_asymmetry(wave) / b) ** 2))
    tau = solved / (16 * np.pi * b)
    bare = tau * np.conj(f.value)
    # Near threshold, rounding b moves k by much more than it moves K/k^(l + l' + 1).
    orbitals = np.array(wave.orbitals)
    rows = (k / solved) ** (orbitals[:, np.newaxis] + 0.5)
    columns = rows.swapaxes(-1, -2)
    with np.errstate(invalid="ignore"):
        right = _inverse(np.eye(len(orbitals)) + 1j * (1 - rows**2) * bare) * columns
        value = rows * bare @ right
        error = np.abs(right).swapaxes(-1, -2) @ (tau * f.error) @ np.abs(right)
    error = error + np.abs(value * (k * k - solved**2)) * (1 + 4 / wave.landmarks.range**2)
    return Estimate(value, error, f.converged, f.reason)


def transition(wave: Wave, k: RealArray, settings: Settings, *, rough: bool = False) -> Estimate:
    """The wave's own entry of `transitions`, which is e^(iδ) sin δ if it is the only one."""
    return transitions(wave, k, settings, shortcuts=own_entry(wave, rough=rough))[..., *wave.entry]


def is_inelastic(wave: Wave, k: RealArray) -> NDArray[np.bool_]:
    """Whether a particle can be produced."""
    return energy(wave, k**2) > wave.plane().inelastic


def transition_for_phase(wave: Wave, k: RealArray, settings: Settings) -> Estimate:
    """`transition`, good enough for δ. An elastic δ has at most its relative error."""
    inelastic = np.asarray(is_inelastic(wave, k))
    if inelastic.all() or not inelastic.any():
        return transition(wave, k, settings.tighter(0.3 if inelastic.any() else 0.9))
    both = [transition_for_phase(wave, k[own], settings) for own in (~inelastic, inelastic)]
    back = np.argsort(np.argsort(inelastic, axis=None, kind="stable")).reshape(k.shape)
    return Estimate(*(np.concatenate([part(own, name) for own in both])[back] for name in PARTS))


class Branches:
    """The logarithms of the diagonal of a wave's S matrix, continuous from threshold."""

    def __init__(self, wave: Wave, settings: Settings) -> None:
        self._wave = wave
        self._rough = Settings(1e-3, False, settings.threads, True, None, 0, 0)
        self._determinant = Determinant(wave, self._rough, SMALLEST, wave.plane())

    def _phase(self, state: int) -> Phase:
        wave, rough = replace(self._wave, entry=(state, state)), self._rough

        def momentum(y: RealArray) -> RealArray:
            return y * np.sqrt(1 - _asymmetry(wave) ** 2 / (1 + y * y))

        def born(y: RealArray) -> RealArray:
            b = np.sqrt(1 + y * y)
            f = evaluate(wave, Observable.born, 1j * b, rough, shortcuts=Shortcuts(regular=True))
            first_order: RealArray = momentum(y) / (16 * np.pi * b) * f.value.real
            return first_order

        def s_matrix(y: RealArray, rtol: float) -> ComplexArray:
            found = transition(wave, momentum(y), replace(rough, rtol=rtol), rough=rtol >= ROUGH)
            return np.asarray(1 + 2j * found.value)

        def share(count: int) -> int:
            # Of two states that mix, the first takes all.
            return 0 if state else share_of_channel(self._determinant, count)

        return Phase(self._determinant, born, s_matrix, state == 0, share)

    @activity("solving")
    def half_logarithm(
        self, k: RealArray, t: Estimate, state: int = 0
    ) -> tuple[Any, RealArray, NDArray[np.bool_]]:
        """(ln S)/2i for S = 1 + 2it, its error, and whether its branch is certain.

        It is kept real in the elastic region.
        """
        if not k.size:
            return k, k, k > 0
        w, b = 2j * t.value, energy(self._wave, k.ravel() ** 2)
        rough, certain = self._phase(state).at(np.sqrt((b - 1) * (b + 1)), np.ravel(1 + w))
        logarithm = log1p(w)
        phase = logarithm.imag / 2
        value = phase + np.pi * np.round((np.nan_to_num(rough.reshape(k.shape)) - phase) / np.pi)
        if np.any(inelastic := is_inelastic(self._wave, k)):
            value = value - 0.5j * logarithm.real * inelastic
        return value, t.error / np.abs(1 + w) + 4e-16 * np.abs(value), certain.reshape(k.shape)


def log1p(w: ComplexArray) -> ComplexArray:
    """ln(1 + w), keeping the digits of a small w."""
    result: ComplexArray = np.log1p(2 * w.real + np.abs(w) ** 2) / 2 + 1j * np.angle(1 + w)
    return result


def with_branch(
    value: Any, error: RealArray, certain: NDArray[np.bool_], source: Estimate, rtol: float
) -> Estimate:
    """An angle with its verdict, which is negative where its branch is not `certain`."""
    found = judged(value, error + np.pi * ~certain, rtol, source)
    doubt = ~certain & np.isfinite(error)
    reason = np.where(doubt, _BRANCH_IN_DOUBT, np.asarray(found.reason, dtype=object))
    return checked(Estimate(found.value, found.error, found.converged, reason), rtol)


def _physical(wave: Wave, values: ComplexArray) -> Any:
    """From t + i0 to the physical side. They are real at threshold, unless a channel is open."""
    return np.conj(values) if wave.plane().pair_thresholds[0] < 1 - 1e-12 else np.real(values)


def scattering_length(wave: Wave, c: ArrayLike | None, settings: Settings) -> Estimate:
    """a₀ of an s wave."""
    f = checked(evaluate(wave, Observable.partial_wave, 1j, settings, c=c), settings.rtol)
    value = -_physical(wave, f.value) / (16 * np.pi)
    return Estimate(value, f.error / (16 * np.pi), f.converged, f.reason)


def _bending(values: Any) -> float:
    """How far samples are from a straight line, over its rise."""
    return float(np.abs(np.diff(values, 2)).sum() / (abs(values[-1] - values[0]) + 1e-300))


def _slope(values: Any, errors: RealArray, step: float) -> tuple[complex, float]:
    """That of k cot δ. Near a zero of δ it has a pole, and its inverse is the smooth one."""
    if _bending(values) < _STRAIGHT or _bending(values) < 3 * _bending(1 / values):
        return derivative(Estimate(values, errors), step)
    slope, error = derivative(Estimate(1 / values, errors / np.abs(values) ** 2), step)
    middle, doubt = values[len(values) // 2], errors[len(values) // 2]
    room = max(abs(middle) - doubt, 0) / abs(middle)
    spread = (abs(slope) + error) / room**2 - abs(slope) if room else np.inf
    return -slope * middle**2, spread * abs(middle) ** 2


def effective_range(wave: Wave, settings: Settings) -> Estimate:
    """r₀ of an s wave."""
    if not (step := 0.012 * wave.least_momentum**2):
        raise InaccessibleError(
            "there is no effective range where another channel has the same threshold, as k cot δ "
            "then has a term linear in k; use phase_shift"
        )
    k_squared: RealArray = step * OFFSETS.astype(float)
    b = energy(wave, k_squared)
    f = evaluate(wave, Observable.partial_wave, 1j * b, settings.tighter(1e-5))
    if np.any(f.value == 0):
        raise ValueError("there is no effective range without an interaction; use c other than 0")
    # k cot δ is analytic through threshold. Rounding b moves k² by a few units of 1e-16.
    inverse = 16 * np.pi * b / f.value
    cotangent = _physical(wave, inverse - 1j * np.sqrt(k_squared + 0j).conj())
    rounding = 2e-16 / np.sqrt(np.maximum(np.abs(k_squared), step))
    slope, error = _slope(cotangent, np.abs(inverse / f.value) * f.error + rounding, step)
    value = 2 * (slope if np.iscomplexobj(cotangent) else slope.real)
    return checked(judged(value, np.float64(2 * error), settings.rtol, f[0]), settings.rtol)
