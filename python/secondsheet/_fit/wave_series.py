"""The columns of a table that one partial wave's S matrix gives."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import ComplexArray, RealArray, real_array
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._equation.evaluate import Observable
from .._equation.options import Settings
from .._equation.system import System, system_with
from .._observables import scattering
from .._systems.scattering import Entrance
from .columns import Quantity
from .parameters import Trial
from .phases import Column, Phases
from .series import Reading, Series, with_changes

_OTHER_BRANCH = 135.0
"""In degrees. A phase further than this from the model's is taken to be on another branch."""
_WHOLE_COLUMN = 120.0
"""The same for the median of a column at the start."""
_BAD_FIT = 10.0
"""The root mean square miss of a wave's phases, past which the minimum is likely a false one."""
_SURPRISE = np.pi / 4
"""If a phase is this far from where its slope led, it is followed from threshold again."""


class _Memory(NamedTuple):
    k: RealArray
    s: ComplexArray
    s_errors: RealArray
    s_slopes: ComplexArray
    phases: RealArray
    """As [energy][state]."""
    phase_slopes: RealArray


def _bar(s: ComplexArray, near: RealArray) -> RealArray:
    """δ of each state on the branch that is `near`, η of each, and ε, along the last axis."""
    own, mixed = np.diagonal(s, axis1=-2, axis2=-1), s[..., :1, -1] * (s.shape[-1] > 1)
    own = own * np.sqrt(1 - mixed**2 / own.prod(axis=-1, keepdims=True))
    phases = near + np.angle(own * np.exp(-2j * near)) / 2
    turn = np.sqrt(np.abs(own).prod(axis=-1, keepdims=True)) * np.exp(
        1j * phases.sum(axis=-1, keepdims=True)
    )
    return np.concatenate([phases, np.abs(own), np.arcsin(-1j * mixed / turn).real / 2], axis=-1)


def _bar_slopes(s: ComplexArray, phases: RealArray, slopes: ComplexArray) -> RealArray:
    """Those of `_bar`, along a further axis."""
    along = np.moveaxis(slopes, -1, 0)
    with np.errstate(invalid="ignore"):
        step = 1e-6 / (np.abs(along).max(axis=(-2, -1), keepdims=True) + 1e-200)
        change = _bar(s + step * along, phases) - _bar(s - step * along, phases)
    return np.moveaxis(change / (2 * step[..., 0]), 0, -1)


def entrance_of(model: Any, quantity: Quantity) -> tuple[Entrance, int]:
    """That of the column's first state, and the column's place among the results of `_bar`."""
    wave = quantity.wave.partition("-")[0] if isinstance(quantity.wave, str) else quantity.wave
    labels = system_with("phase_shift", model)._labels(**quantity._replace(wave=wave).labels)
    if "wave" in labels and wave == 0:
        raise ValueError(f"this model has spin, so name a state such as {labels['wave']}")
    entrance = model._entrance(quantity.channel, **labels)
    states, own = max(entrance.wave.states, 1), entrance.wave.entry[0]
    if quantity.kind == "mixing":
        model._on_shell(None, **quantity.labels)
    return entrance, {"phase": own, "eta": states + own, "mixing": 2 * states}[quantity.kind]


class WaveSeries(Series):
    """Its data come column by column. Angles are in degrees."""

    def __init__(self, table: Phases, columns: list[tuple[Column, int]]) -> None:
        """Each column has its place among the results of `_bar`."""
        self.table, self.columns = table, columns
        given = np.array([~np.isnan(column.values) for column, _ in columns])
        self._rows = np.flatnonzero(given.any(axis=0))
        self.column_of, self._at = np.nonzero(given[:, self._rows])
        self._places = np.array([place for _, place in columns])[self.column_of]
        kinds = np.array([column.quantity.kind for column, _ in columns])[self.column_of]
        self._factors, self._is_phase = np.where(kinds == "eta", 1, 180 / np.pi), kinds == "phase"
        self.names = [columns[own][0].name for own in self.column_of]
        self.energies = table._energies[self._rows][self._at].tolist()
        self.measured = np.array([column.values for column, _ in columns])[given]
        self.uncertainties = np.array([column.errors for column, _ in columns])[given]
        self._offsets = np.zeros(len(self.measured))
        self._folded = self._is_phase

    def _entrance(self, model: System) -> Entrance:
        return entrance_of(model, self.columns[0][0].quantity)[0]

    def _followed(
        self, model: System, k: RealArray, s: ComplexArray, settings: Settings
    ) -> RealArray:
        """The phases of all states, continuous from threshold."""
        branches = scattering.Branches(self._entrance(model).wave, settings)
        own = (Estimate((s[:, i, i] - 1) / 2j, 0) for i in range(s.shape[-1]))
        return np.transpose([branches.half_logarithm(k, t, i)[0].real for i, t in enumerate(own)])

    def _reading(self, memory: _Memory, near: RealArray, point: RealArray) -> Reading:
        states = memory.s.shape[-1]
        values = _bar(memory.s, near)
        slopes = _bar_slopes(memory.s, values[:, :states], memory.s_slopes)
        own = np.diagonal(memory.s_errors, axis1=1, axis2=2)
        errors = np.hstack([own / (2 * values[:, states:-1]), own, memory.s_errors[:, :1, -1] / 2])
        where = self._at, self._places
        return Reading(
            self._factors * values[where],
            self._factors * errors[where],
            self._factors[:, np.newaxis] * slopes[where],
            point,
            memory._replace(
                phases=values[:, :states], phase_slopes=np.nan_to_num(slopes[:, :states])
            ),
        )

    def _solve(
        self, model: System, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        wave, masses, unit, most, beyond = self._entrance(model)
        momenta = self.table._energy(model, self._rows).momenta(masses, model.unit)
        if np.any(real_array("k", momenta, 0, scattering.MAX_K) > most):
            raise InaccessibleError(beyond)
        k = momenta / unit
        b = scattering.energy(wave, k**2)
        given = self.table._axis.name, self.table._energies[self._rows]
        f, slopes = with_changes(
            wave,
            Observable.partial_wave,
            1j * b,
            settings,
            trial,
            lambda own: self._entrance(own).wave,
            given=given,
        )
        shape = len(k), max(wave.states, 1), max(wave.states, 1)
        tau = (k / (8 * np.pi * b))[:, np.newaxis, np.newaxis]
        s = np.eye(shape[1]) + 1j * tau * f.value.conj().reshape(shape)
        s_slopes = 1j * tau[..., np.newaxis] * slopes.conj().reshape(*shape, slopes.shape[-1])
        memory = _Memory(k, s, tau * f.error.reshape(shape), s_slopes, k, k)
        point = trial.point if trial else near.point if near else k[:0]
        if near:
            expected = near.memory.phases + near.memory.phase_slopes @ (point - near.point)
            reading = self._reading(memory, expected, point)
            if not trial or np.abs(reading.memory.phases - expected).max() < _SURPRISE:
                return reading
        return self._reading(memory, self._followed(model, k, s, settings), point)

    def read(self, trial: Trial, settings: Settings, near: Reading | None) -> Reading:
        reading = super().read(trial, settings, near)
        for column in range(len(self.columns)) if near is None else ():
            own = (self.column_of == column) & self._folded
            miss = np.median((reading.values - self.measured)[own]) if own.any() else 0
            self._offsets[own] = 180 * np.round(miss / 180) * (abs(miss) > _WHOLE_COLUMN)
        return reading

    def settled(self, trial: Trial, settings: Settings, reading: Reading) -> Reading:
        memory = reading.memory
        phases = self._followed(trial.model, memory.k, memory.s, settings)
        same = np.abs(phases - memory.phases).max() < np.pi / 2
        return (
            reading
            if same
            else self.completed(trial, settings, self._reading(memory, phases, reading.point))
        )

    def branches(self, reading: Reading) -> RealArray:
        """The multiple of 180° that each datum needs to be on the model's branch."""
        miss = reading.values - self.measured - self._offsets
        other = self._folded & (np.abs(miss) > _OTHER_BRANCH)
        shifts: RealArray = self._offsets + 180 * np.round(miss / 180) * other
        return shifts

    def misses(self, reading: Reading) -> tuple[RealArray, RealArray]:
        miss, slope = super().misses(reading)
        return miss - self.branches(reading), slope

    def _is_bad(self, reading: Reading) -> bool:
        misses = self.misses(reading)[0][self._is_phase]
        return bool(misses @ misses > len(misses) * _BAD_FIT**2)

    def unfolded(self, reading: Reading) -> Series:
        if not (self._is_bad(reading) and self.branches(reading).any()):
            return self
        plain = WaveSeries(self.table, self.columns)
        plain._folded = np.zeros_like(self._folded)
        return plain

    def notes(self, reading: Reading) -> list[str]:
        if self._is_bad(reading):
            return [
                f"the model misses {self.columns[0][0].name} by more than {_BAD_FIT:g}° rms, even "
                "modulo 180°; try other starting values"
            ]
        shifts, notes = self.branches(reading), []
        for number, (column, _) in enumerate(self.columns):
            if (own := (self.column_of == number) & (shifts != 0)).any():
                places = ", ".join(f"{x:g}" for x in np.array(self.energies)[own][:8])
                notes.append(
                    f"{column.name} is {abs(shifts[own][0]):.0f}° from the model's branch at "
                    f"{self.table._axis.name} = {places}{', ...' * bool(own.sum() > 8)}, and that "
                    "part was not fitted; the model's phase starts from 180° for each bound state, "
                    "so either the table has another convention or the model has other bound states"
                )
        return notes

    def along(self, energies: RealArray) -> "WaveSeries":
        """The same columns at other energies, with no data."""
        blank = np.zeros(len(energies))
        columns = [(replace(own, values=blank, errors=blank), place) for own, place in self.columns]
        return WaveSeries(replace(self.table, _energies=energies), columns)


def series_of(table: Phases, model: System) -> list[WaveSeries]:
    """The table's columns, by the waves of this model."""
    groups: dict[Any, list[tuple[Column, int]]] = {}
    for column in table._columns:
        try:
            (wave, *_), place = entrance_of(model, column.quantity)
        except (ValueError, TypeError) as error:
            raise ValueError(
                f"the column {column.name!r} does not suit the model: {error}"
            ) from None
        # Two states that mix share their core.
        key = wave.core if wave.states > 1 else column.quantity[1:]
        groups.setdefault(key, []).append((column, place))
    return [WaveSeries(table, columns) for columns in groups.values()]
