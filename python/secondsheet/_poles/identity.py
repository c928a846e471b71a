"""Which eigenvalue a pole belongs to, and the sign of that state's norm."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import _core
from .._base.errors import warn_caller
from .._equation.evaluate import Observable, Shortcuts, evaluate
from .._equation.options import Settings
from .._equation.spectrum import Spectrum, TooStrong
from .._equation.wave import Wave
from .determinant import Determinant
from .results import Pole

_ABOUT_ONE = 0.9
"""Smaller eigenvalues cλ belong to no pole nearby."""


def identify(waves: Sequence[Wave], pole: Pole, settings: Settings) -> tuple[Wave, int]:
    """The one of the `waves` that has this pole, and the pole's number among its states."""
    # At threshold an eigenvalue moves as the root of the distance.
    tolerance = min(1e-4 + 10 * math.sqrt(pole.error), 0.1)
    for wave in sorted(waves, key=lambda wave: wave.time_parity != pole.time_parity):
        state = Spectrum(wave, settings, _ABOUT_ONE).state_at(pole.sqrt_t, pole.sheet, tolerance)
        if state is not None:
            return wave, state
    raise ValueError("pole is not a pole of this model; take it from model.poles()")


def warn_of_other_state(wave: Wave, sqrt_t: complex, sheet: int, settings: Settings) -> None:
    """Warn if the energy is that of a pole, and the first state is not the pole's."""
    facing = wave.facing_coupling()
    if not wave.c or abs(wave.c) * facing.continuum >= 1:
        return
    try:
        own = Spectrum(facing, settings, _ABOUT_ONE).state_at(sqrt_t, sheet, 2e-3)
    except TooStrong:
        return
    if own or (own == 0 and facing.direction < 0):
        warn_caller(
            f"this is the amplitude of state=0, but the model's pole at this sqrt_t is "
            f"{'another' if facing.direction < 0 else f'state={own}'}; pass the Pole itself to get "
            "its amplitude"
        )


def norm_sign(determinant: Determinant, kappa: complex, clearance: float) -> int | None:
    """The sign of the norm of the state at a real t below zero; None if it cannot be told.

    The residue of T is Ψ Ψ/(d ln(1/λ)/dt), with ∫ Ψ G₀ Ψ = 1. The conjugate amplitude has the
    opposite relative energy, so Ψ(X, Z) Ψ(X, -Z) is the norm's sign times a square. With spin, that
    holds for each component, with a sign of its own.
    """
    if not determinant.wave.signs:
        return None
    kappa = complex(abs(kappa.real), kappa.imag)
    held = _core.solve.Held()
    first = min(1e-5 / determinant.plane.scale_at(kappa), 5e-4)
    for share, rtol in (2e-3, first), (1e-4, 1e-7), (1e-4, 1e-10):
        step = max(min(share * max(abs(kappa), 0.1), 0.1 * clearance), 1e-8)
        moved = kappa + (1j if kappa.imag else 1) * step
        here, there = determinant.at([kappa, moved], rtol, held=held)
        state = int(np.abs(here.z - 1).argmin())
        same = np.abs(there.z - here.z[state]).argmin()
        change = there.z[same] - here.z[state]
        if abs(change) > 10 * (here.z_errors[state] + there.z_errors[same]):
            break
    fall = (-change / (moved**2 - kappa**2)).real
    radii = 0.45, 1.3, 0.3 * min(determinant.plane.range, 1)
    for radius in radii if abs(change) > 1e-11 else ():
        psi = evaluate(
            determinant.wave,
            Observable.eigenfunction,
            determinant.plane.sqrt_t(kappa),
            replace(determinant.settings, rtol=1e-2, keep_going=True),
            count=state + 1,
            shortcuts=Shortcuts(regular=True),
            radius=np.array(radius),
            angle=np.array([0.4, -0.4]),
        )
        sign = 1
        if determinant.wave.components:
            largest = int(np.abs(psi.value).min(axis=0).argmax())
            psi, sign = psi[:, largest], determinant.wave.signs[largest]
        if np.all(psi.error < 0.3 * np.abs(psi.value)):
            return 1 if sign * fall * np.prod(psi.value).real > 0 else -1
    return None
