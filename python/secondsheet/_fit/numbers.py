"""How a model's value is found for each kind of `Datum`."""

import math
from typing import Any

import numpy as np

from .._base.arguments import RealArray
from .._base.estimate import Estimate, gathered
from .._equation.evaluate import Observable
from .._equation.options import Settings
from .._equation.system import System, system_with
from .datum import LEVELS, Datum, Single
from .level import Level
from .parameters import Trial
from .series import Reading, Series, with_changes


def _in_fm(model: System) -> float:
    return float(model.in_fm(1.0)) if model.units else 1.0


class _Function(Single):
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


class _OfMeson(_Function):
    """A mass or a decay constant."""

    def _value(self, model: Any, settings: Settings) -> Any:
        own = self._datum
        meson = model._holder_of(own.wave, own.channel)
        options = {"rtol": settings.rtol, "threads": settings.threads or None}
        if own.quantity == "mass":
            return meson.complex_mass(own.state, **options).real
        return meson.decay_constant(own.state, **options)


class _ScatteringLength(Single):
    """Its real part. A large one passes through infinity as a state binds.

    So the rough first steps compare an angle, which goes smoothly through there.
    """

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
        rough = bool(trial and trial.rough)
        value, error = factor * f.value[entry].real, abs(factor) * f.error[entry]
        return self._reading(value, error, factor * slopes[entry].real, trial, rough and large)

    def misses(self, reading: Reading) -> tuple[RealArray, RealArray]:
        if not reading.memory:
            return super().misses(reading)
        aim, own = self.measured, reading.values
        angle = np.arctan2(np.where(own * aim > 0, 1, -1) * np.abs(aim), np.abs(own))
        return 2 * aim * (np.pi / 4 - angle), 2 * aim**2 / (own**2 + aim**2)


def series_of(datum: Datum, model: System) -> Series:
    """The one that finds this quantity."""
    if not callable(datum.quantity):
        of_mesons = model._holder_of(datum.wave, datum.channel) is not None
        if datum.quantity != "mass" and of_mesons != (datum.quantity == "decay_constant"):
            raise ValueError(f"a {type(model).__name__} has no {datum.quantity} to fit")
        if of_mesons:
            return _OfMeson(datum)
    if datum.quantity in LEVELS:
        return Level(datum)
    return (_ScatteringLength if datum.quantity == "scattering_length" else _Function)(datum)
