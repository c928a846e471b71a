"""A bound state, found from its eigenvalue so that a trial model need not bind at all."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InaccessibleError
from .._equation.evaluate import Observable
from .._equation.options import Settings
from .._equation.system import System
from .._equation.wave import Wave
from .datum import Single
from .parameters import Trial
from .series import Reading, with_changes

_MAX_STEPS = 16
_SLOPE_STEP = 1e-2
_NEAR = 1e-3
_STRIDE = 4
"""The largest factor by which one step changes κ."""
_LEAST = 0.1
"""Of the measured κ. Below it, and far towards t = 0, a state is continued in a straight line."""


class _Sample(NamedTuple):
    kappa: float
    miss: float
    """cλ - 1."""
    error: float
    slopes: Any


class _Memory(NamedTuple):
    root: float
    is_inside: bool


class Level(Single):
    """The binding energy or the mass."""

    def _wave(self, model: System) -> Wave:
        wave = model._waves(**self._labels(model))[0]
        wave.checked_count("state", self._datum.state + 1)
        return replace(wave, direction=1).facing_coupling()

    def _sample(self, wave: Wave, kappa: float, settings: Settings, trial: Trial | None) -> _Sample:
        state, where = self._datum.state, [wave.plane().sqrt_t(kappa)]
        inverse, slopes = with_changes(
            wave,
            Observable.inverse_eigenvalues,
            where,
            settings,
            trial,
            self._wave,
            count=state + 1,
        )
        z = wave.coupling / inverse[0, state]
        return _Sample(kappa, float(z.value.real) - 1, float(z.error), slopes[0, state].real)

    def _with_slope(
        self, wave: Wave, kappa: float, settings: Settings, trial: Trial | None
    ) -> tuple[_Sample, float]:
        """With the slope in κ, from solves that are fine enough to show it."""
        for factor in 1e-1, 1e-3, 1e-5:
            fine = settings.tighter(factor)
            here = self._sample(wave, kappa, fine, trial)
            change = here.miss - self._sample(wave, kappa * (1 - _SLOPE_STEP), fine, None).miss
            if abs(change) > 3 * here.error:
                return here, change / (kappa * _SLOPE_STEP)
        raise InaccessibleError(
            f"no eigenvalue of {self._datum.name!r} moves with the energy; start from a model that "
            "attracts in this wave"
        )

    def _solve(
        self, model: System, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        own, wave = self._datum, self._wave(model)
        plane = wave.plane()
        threshold = 2 * model.unit * plane.threshold
        mass = own.value if own.quantity == "mass" else threshold - own.value
        if not 0 < mass < threshold:
            raise ValueError(
                f"the value of {own.name!r} must put a state between 0 and the threshold at "
                f"{threshold:g}; a binding energy is positive, and in the model's units"
            )
        measured = plane.kappa(0.5j * mass / model.unit, 1).real
        low, high = _LEAST * measured, (measured + plane.threshold) / 2
        aim = float(np.clip(near.memory.root, low, high)) if near else measured
        for _ in range(_MAX_STEPS):
            here, slope = self._with_slope(wave, aim, settings, trial)
            root = here.kappa - here.miss / slope
            aim = float(np.clip(root, max(low, aim / _STRIDE), min(high, aim * _STRIDE)))
            if abs(aim - here.kappa) < _NEAR * here.kappa:
                break
        else:
            raise InaccessibleError(f"{own.name!r} could not be located; check its state")
        # A state that is not bound gets a negative binding energy, with the slope at the least κ.
        inside = float(np.clip(root, low, high))
        height = plane.sqrt_t(inside).imag
        rate = -2 * model.unit * inside / height
        found = 2 * model.unit * height + rate * (root - inside)
        left = 3 * _SLOPE_STEP * abs(root - here.kappa) * (inside == root)
        sign = 1 if own.quantity == "mass" else -1
        return self._reading(
            found if sign > 0 else threshold - found,
            abs(rate) * (here.error / abs(slope) + left),
            -sign * rate * here.slopes / slope,
            trial,
            _Memory(root, inside == root),
        )

    def notes(self, reading: Reading) -> list[str]:
        if reading.memory.is_inside:
            return []
        return [
            f"the model has no bound state near {self._datum.name!r}, so its value there is only "
            "a straight line from the eigenvalue; see the model's poles"
        ]
