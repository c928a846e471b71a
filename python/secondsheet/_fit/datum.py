"""A single measured number, such as a binding energy or a scattering length."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from .._base.arguments import RealArray, integer, one_of, positive_number, real_number
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate, gathered
from .._equation.evaluate import Observable
from .._equation.options import MAX_COUNT, Settings
from .._equation.system import System, system_with
from .._equation.wave import Wave
from .parameters import Trial
from .series import Reading, Series, with_changes

_LENGTHS = "scattering_length", "effective_range"
_LEVELS = "binding_energy", "mass"
_MAX_STEPS = 8
_SLOPE_STEP = 1e-2
_REACH = 0.1, 4.0
"""In the measured κ: where a state is sought. Beyond, its place is continued in a straight line."""


@dataclass(frozen=True)
class Datum:
    """One measured number, for `fit`.

    Parameters
    ----------
    quantity
        "binding_energy" or "mass" of a bound state, in the model's units. "scattering_length" or
        "effective_range", in fm if the model names its units and else in 1/m. Or a function that
        takes a model and returns a real number or an `Estimate`.
    value
        What was measured.
    error
        Its standard deviation.
    l
        The angular momentum of scalars.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    channel
        For a length, one of coupled channels; the lightest by default.
    state
        The number of the bound state, from 0 for the deepest.
    name
        What the results call it.

    Examples
    --------
    >>> deuteron = Datum("binding_energy", 2.2246, 0.01, wave="3S1")
    >>> deuteron.name
    'binding_energy 3S1'
    """

    __module__ = "secondsheet"

    quantity: str | Callable[[Any], Any]
    value: float
    error: float | None = None
    _: KW_ONLY
    l: int = 0
    wave: str | None = None
    channel: int | str | None = None
    state: int = 0
    name: str = ""

    def __post_init__(self) -> None:
        if not callable(self.quantity):
            one_of("quantity", self.quantity, (*_LEVELS, *_LENGTHS))
        object.__setattr__(self, "value", real_number("value", self.value))
        if self.error is not None:
            object.__setattr__(self, "error", positive_number("error", self.error))
        object.__setattr__(self, "state", integer("state", self.state, 0, MAX_COUNT - 1))
        own = getattr(self.quantity, "__name__", self.quantity)
        label = f"{own} {self.wave or self.l or ''}".strip()
        object.__setattr__(self, "name", str(self.name or label.replace("<lambda>", "function")))


class _Single(Series):
    def __init__(self, datum: Datum) -> None:
        self._datum, self.names, self.energies = datum, [datum.name], [None]
        self.measured = np.array([datum.value])
        self.uncertainties = np.array([math.nan if datum.error is None else datum.error])

    def _labels(self, model: System) -> dict[str, Any]:
        return model._labels(self._datum.l, self._datum.wave)

    def _reading(
        self, value: float, error: float, slopes: Any, trial: Trial | None, memory: Any = None
    ) -> Reading:
        point = trial.point if trial else np.zeros(0)
        slopes = np.broadcast_to(slopes, (1, len(point))).astype(float)
        return Reading(np.array([value], float), np.array([error], float), slopes, point, memory)


def _in_fm(model: System) -> float:
    return float(model.in_fm(1.0)) if model.units else 1.0


class _Function(_Single):
    """Any real number that a model gives."""

    def _value(self, model: Any, settings: Settings) -> Any:
        if callable(quantity := self._datum.quantity):
            return quantity(model)
        method = getattr(system_with(quantity, model), quantity)
        options = {"rtol": settings.rtol, "threads": settings.threads or None}
        return (
            _in_fm(model)
            * method(**self._labels(model), channel=self._datum.channel, **options).real
        )

    def _solve(
        self, model: System, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        found = gathered(self._value(model, settings))
        own = found if isinstance(found, Estimate) else Estimate(found, 0)
        if own.value.size != 1 or abs(own.value.imag).max() > own.error.max():
            raise TypeError(
                f"the function of {self._datum.name!r} must return one real number, not {own}"
            )
        return self._reading(own.value.real.item(), own.error.item(), math.nan, trial)


class _ScatteringLength(_Single):
    """Its real part. A large one passes through infinity as a state binds, and 1/a is compared."""

    def _solve(
        self, model: Any, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        own = self._datum

        def entrance(system: Any) -> Any:
            return system_with("scattering_length", system)._s_wave(own.l, own.wave, own.channel)

        wave, _, unit, *_ = entrance(model)
        f, slopes = with_changes(
            wave, Observable.partial_wave, [1j], settings, trial, lambda other: entrance(other).wave
        )
        entry = (0, *wave.entry) if wave.states else (0,)
        length = _in_fm(model) / unit
        factor, large = -length / (16 * np.pi), abs(own.value) * wave.landmarks.range > 2 * length
        value, error = factor * f.value[entry].real, abs(factor) * f.error[entry]
        return self._reading(value, error, factor * slopes[entry].real, trial, large)

    def misses(self, reading: Reading) -> tuple[RealArray, RealArray]:
        miss, slope = super().misses(reading)
        with np.errstate(all="ignore"):
            ratio = self.measured / reading.values if reading.memory else slope
        return miss * ratio, ratio**2


class _Level(_Single):
    """A bound state, found from its eigenvalue so that a trial model need not bind at all."""

    def _wave(self, model: System) -> Wave:
        wave = model._waves(**self._labels(model))[0]
        wave.checked_count("state", self._datum.state + 1)
        return replace(wave, direction=1).facing_coupling()

    def _solve(
        self, model: System, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        own, wave = self._datum, self._wave(model)
        plane, state, fine = wave.plane(), own.state, settings.tighter(0.1)
        threshold = 2 * model.unit * plane.threshold
        mass = own.value if own.quantity == "mass" else threshold - own.value
        if not 0 < mass < threshold:
            raise ValueError(
                f"the value of {own.name!r} must put a state between 0 and the threshold at "
                f"{threshold:g}; a binding energy is positive, and in the model's units"
            )
        measured = plane.kappa(0.5j * mass / model.unit, 1).real
        low, high = (
            _REACH[0] * measured,
            min(_REACH[1] * measured, (measured + plane.threshold) / 2),
        )

        def solve(kappa: float, varied: Trial | None) -> tuple[float, float, Any]:
            """cλ - 1, its error, and its derivatives."""
            inverse, slopes = with_changes(
                wave,
                Observable.inverse_eigenvalues,
                [plane.sqrt_t(kappa)],
                fine,
                varied,
                self._wave,
                count=state + 1,
            )
            z = wave.coupling / inverse[0, state]
            return float(z.value.real) - 1, float(z.error), slopes[0, state].real

        kappa = float(np.clip(near.memory, low, high)) if near else measured
        before = kappa * (1 - _SLOPE_STEP)
        miss_before = solve(before, None)[0]
        for steps_left in reversed(range(_MAX_STEPS)):
            miss, error, slopes = solve(kappa, trial)
            span = abs(kappa - before) / kappa
            if span > 0.1 * _SLOPE_STEP:
                slope = (miss - miss_before) / (kappa - before)
            if not abs(slope) * kappa * _SLOPE_STEP > error:
                raise InaccessibleError(
                    f"the eigenvalue of {own.name!r} does not move with the energy"
                )
            root = kappa - miss / slope
            aim = float(np.clip(root, low, high))
            if abs(aim - kappa) < 1e-3 * kappa and span < 3 * _SLOPE_STEP:
                break
            if abs(aim - kappa) < 1e-3 * kappa:
                before, miss_before = (
                    kappa * (1 - _SLOPE_STEP),
                    solve(kappa * (1 - _SLOPE_STEP), None)[0],
                )
                slope = (miss - miss_before) / (kappa - before)
                root = kappa - miss / slope
                break
            if steps_left:
                before, miss_before, kappa = kappa, miss, aim
        # A state that is not bound gets a negative binding energy, with the slope at the least κ.
        inside = float(np.clip(root, low, high))
        height = plane.sqrt_t(inside).imag
        rate = -2 * model.unit * inside / height
        found = 2 * model.unit * height + rate * (root - inside)
        sign = 1 if own.quantity == "mass" else -1
        return self._reading(
            found if sign > 0 else threshold - found,
            abs(rate)
            * (error / abs(slope) + 3 * _SLOPE_STEP * abs(root - kappa) * (inside == root)),
            -sign * rate * slopes / slope,
            trial,
            root,
        )


def series_of(datum: Datum) -> Series:
    """The one that finds this quantity."""
    if datum.quantity in _LEVELS:
        return _Level(datum)
    return (_ScatteringLength if datum.quantity == "scattering_length" else _Function)(datum)
