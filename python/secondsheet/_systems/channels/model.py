"""Several pairs of particles that turn into each other."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from ... import _core
from ..._base.arguments import RealArray, flag, one_of, real_array, real_number
from ..._base.estimate import Estimate
from ..._equation.landmarks import Landmarks
from ..._equation.options import MAX_SQRT_T, Settings
from ..._equation.plane import Place, Sheet
from ..._equation.system import System
from ..._equation.units import Energy, on_thresholds
from ..._equation.wave import Wave
from ..._observables import channels, scattering
from ..._poles.results import ChannelPole, Pole, Poles
from .. import interaction
from ..forces import Compiled, check_vertices, compiled, separables
from ..kernels import Term
from ..scattering import Channel, Entrance, Scattering, Waves
from ..variation import kernel_change
from .names import Channels
from .particles import check_stable, checked_masses, in_units, least_transfer, linked
from .plane import View
from .search import find_on_sheets
from .spin import Partial, ScalarWaves, SpinorWaves
from .wave import ChannelWave

_ENTRY = re.compile(r"c_(?:([1-9]\d?)_)?([1-8])_([1-8])")
_MASS = re.compile(r"mass_([1-8])(?:_([12]))?")


class CoupledChannels(Scattering):
    """Pairs of particles that scatter into each other, with a matrix of couplings on each kernel.

    The unit m is the mean mass of the lightest channel, whose threshold is at `sqrt_t = 1j`. A
    channel is named by its place in the list, from 0, or by its name. A sheet is a tuple with 2 for
    each channel whose cut is crossed. With two channels, "II" crosses that of the lighter, "III"
    both, and "IV" that of the heavier alone.

    Parameters
    ----------
    masses
        The two masses of each of 2 to 8 channels, in any unit. An exchange turns the first
        particle of one channel into the first of another.
    exchanges
        The terms of the kernel, as for a `Model`. Each `c` is a symmetric matrix.
    names
        One for each channel.
    units
        The name of the masses' units: "eV", "keV", "MeV" or "GeV". It allows results in MeV, fm
        and mb.
    fermion
        Whether the first particle of every channel is a fermion, as in πΣ and K̄N with the baryons
        listed first. A partial wave is then named by `wave`, as for a `FermionScalar`. Otherwise
        all are scalars.

    Examples
    --------
    >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])])
    >>> print(f"{two.partial_wave(1.3j)[0, 1]:.5f}")
    -11.37755-14.30924j
    """

    __module__ = "secondsheet"

    _LABELS: ClassVar[Mapping[str, Any]] = {"l": 0}
    _PARAMETERS = re.compile(
        f"{_ENTRY.pattern}|{_MASS.pattern}|(beta|cutoff|width|kappa|bare_mass)(_[1-9]\\d?)?"
    )
    _PARAMETER_NAMES = (
        "beta, cutoff, width, kappa and bare_mass (with _N for exchange N), c_A_B between the "
        "channels A and B (c_N_A_B for exchange N), mass_A, mass_A_1 and mass_A_2, all counted "
        "from 1"
    )

    _channels: Channels
    _scaled: tuple[tuple[float, float], ...]
    _partials: ScalarWaves
    _is_change = False
    """Whether its kernel is added to another's, which may join channels that it does not."""
    _cores: dict[Partial, tuple[_core.systems.CoupledChannels, Compiled, tuple[str, ...]]]
    _transfers: list[float | None]
    _kernel: tuple[tuple[complex, ...], float]

    masses: tuple[tuple[float, float], ...]
    """In the user's units."""
    exchanges: tuple[Term, ...]
    """The terms of the kernel. All but a `Contact` and a `BarePole` are in units of m."""
    names: tuple[str, ...] | None
    fermion: bool
    """Whether the first particle of every channel is one."""

    def __init__(
        self,
        masses: Sequence[Sequence[float]],
        exchanges: Sequence[Term],
        *,
        names: Sequence[str] | None = None,
        units: str | None = None,
        fermion: bool = False,
    ) -> None:
        pairs = checked_masses(masses)
        state = vars(self)
        state["masses"] = pairs
        scaled = in_units(pairs)
        own = Channels([sum(pair) / 2 for pair in scaled], names)
        listed = interaction.listed_terms(exchanges)
        interaction.check_direct(listed)
        partials = SpinorWaves() if flag("fermion", fermion) else ScalarWaves()
        check_vertices(listed, partials.fermions)
        for own_term in separables(listed):
            partials.of_term(own_term)
        for term in listed:
            if np.shape(term.c) != (len(pairs),) * 2:
                raise ValueError(
                    f"each exchange needs a c of {len(pairs)} rows and columns, one for each "
                    f"channel, not {term.c}"
                )
        terms = tuple(term._in_units(self.unit) for term in listed)
        check_stable(scaled, terms, own)
        state.update(
            exchanges=terms,
            names=own.names,
            _given={"masses": pairs, "exchanges": listed, "names": own.names},
            _channels=own,
            _scaled=scaled,
            fermion=bool(fermion),
            _LABELS=partials.labels,
            _partials=partials,
            _cores={},
            _transfers=[least_transfer(scaled, terms, a) for a in range(len(pairs))],
            _kernel=interaction.scales(interaction.kernels(terms)),
        )
        if fermion:
            self._given["fermion"] = True
        self._name_units(units)

    @property
    def c(self) -> float:
        """1: the exchanges carry their own couplings, so there is a pole where 1/λ = 1."""
        return 1.0

    @property
    def unit(self) -> float:
        """The unit m, the lightest channel's mean mass, in the user's units."""
        return min(sum(pair) for pair in self.masses) / 2

    @property
    def thresholds(self) -> tuple[float, ...]:
        """The total mass of each channel, in the user's units."""
        return tuple(sum(pair) for pair in self.masses)

    @property
    def _even(self) -> bool:
        return not self.fermion and all(first == second for first, second in self.masses)

    def _core_of(
        self, wave: Partial
    ) -> tuple[_core.systems.CoupledChannels, Compiled, tuple[str, ...]]:
        if wave not in self._cores:
            partials = self._partials
            kernel = compiled(
                self.exchanges,
                self.unit,
                partials.fermions,
                lambda term: partials.of_term(term) == wave,
            )
            rows = [(own, weight, np.ravel(term.c).tolist()) for term, own, weight in kernel.plain]
            core = _core.systems.CoupledChannels(self._scaled, rows, kernel.forces, wave.spinor)
            self._cores[wave] = core, kernel, wave.components(self._channel_labels)
        return self._cores[wave]

    def _seen_from(
        self,
        channel: int,
        wave: Partial,
        wanted: Sequence[int],
        sheet: Sheet | None = None,
        near: complex | None = None,
    ) -> ChannelWave:
        unit = self._channels.thresholds[channel]
        first, second = (mass / unit for mass in self._scaled[channel])
        exchanged, width = self._kernel
        marks = Landmarks(
            ((first,), (second,)),
            (first, second),
            tuple(mass / unit for mass in exchanged),
            width / unit,
            least_transfer=(transfer := self._transfers[channel]) and transfer / unit,
        )
        view = View(self._scaled, channel, sheet or self._channels.crossing(unit), near)
        core, kernel, components = self._core_of(wave)
        return self._partials.kind(
            core.select([], tuple(wanted), unit),
            kernel.landmarks(marks, self._scaled, unit),
            1.0,
            wave.l,
            time_parity=1 if self._even else None,
            name=wave.name,
            components=components,
            system=core,
            view=view,
            wanted=tuple(wanted),
            **kernel.traits,
        )

    def _among(self, wave: Partial, wanted: Sequence[int]) -> Wave:
        return self._seen_from(self._channels.lightest, wave, wanted)

    def _wave(self, **labels: Any) -> Wave:
        return self._among(self._partials.named(**labels), range(len(self.masses)))

    def _waves(self, place: Place | None = None, **labels: Any) -> list[Wave]:
        if not place:
            return [self._wave(**labels)]
        return [self._seen_from(place[0], self._partials.named(**labels), (), *place[1:])]

    def _kernel_change(self, low: System, high: System) -> list[tuple[System, float]] | None:
        changes = kernel_change(self, low, high)
        for change, _ in changes or ():
            vars(change)["_is_change"] = True
        return changes

    def _located(self, name: str) -> tuple[str, tuple[int, ...]]:
        """Which list a mass or an entry of c belongs to, and its indices there."""
        entry = _ENTRY.fullmatch(name)
        found = [int(number) - 1 for number in name.split("_")[1:]]
        if entry and not entry[1]:
            if len(self.exchanges) > 1:
                raise ValueError(f"{name} is ambiguous with several exchanges; write c_1{name[1:]}")
            found.insert(0, 0)
        if entry and found[0] >= len(self.exchanges):
            raise ValueError(f"{name} names exchange {found[0] + 1}, which the model does not have")
        if max(found[1:] if entry else found[:1]) >= len(self.masses):
            raise ValueError(f"{name} names a channel past the model's {len(self.masses)}")
        return "c" if entry else "mass", tuple(found)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments, or single numbers, changed.

        `c` multiplies all couplings. The other numbers count from 1: `c_1_2` is the coupling
        between the first two channels, or `c_3_1_2` that of the third exchange. `mass_2` is both
        masses of the second channel, and `mass_2_1` its first. `beta`, `cutoff` and `width` are in
        units of the new model's m. An exchange that was given by its `mass` keeps that.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new model.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> two.replace(c_1_2=0.1).exchanges[0].c
        ((0.8, 0.1), (0.1, 3.6))
        """
        numbers = {
            name: changes.pop(name) for name in list(changes) if self._PARAMETERS.fullmatch(name)
        }
        factor = real_number("c", changes.pop("c", 1.0))
        terms, masses = list(self._given["exchanges"]), np.array(self.masses)
        matrices = factor * np.array([term.c for term in terms])
        for name in [name for name in numbers if name.startswith(("c_", "mass"))]:
            value = real_number(name, numbers.pop(name))
            kind, where = self._located(name)
            if kind == "mass":
                masses[where] = value
            else:
                matrices[where] = matrices[where[0], where[2], where[1]] = value
        terms = [term._with(c=matrix) for term, matrix in zip(terms, matrices, strict=True)]
        given = self._given | {"masses": masses, "exchanges": terms} | changes
        if numbers:
            unit = min(map(sum, checked_masses(given["masses"]))) / 2
            listed = interaction.listed_terms(given["exchanges"])
            given["exchanges"] = interaction.varied(listed, numbers, unit)
        return type(self)(**given)

    def _value_of(self, name: str) -> float:
        if not name.startswith(("c_", "mass")):
            return interaction.value_of(self.exchanges, name, self.unit)
        kind, where = self._located(name)
        values = np.array([term.c for term in self.exchanges] if kind == "c" else self.masses)[
            where
        ]
        if np.ptp(values):
            raise ValueError(f"{name} stands for two unequal masses; follow {name}_1 or {name}_2")
        return float(np.max(values))

    @property
    def _channel_labels(self) -> tuple[str, ...]:
        return tuple(map(self._channels.label, range(len(self.masses))))

    def _axis_labels(self, name: str, values: Any) -> Any:
        own = self._channels
        if name == "sheet":
            # In a scan a tuple is one sheet, and a list several.
            if isinstance(values, list) or (isinstance(values, np.ndarray) and values.ndim):
                return [self._axis_labels(name, one) for one in values]
            return "".join(map(str, own.sheet(values)))
        if name in ("channel", "final"):
            listed = np.array(values, dtype=object)
            return np.vectorize(lambda one: own.label(own.number(name, one)), [object])(listed)
        return values

    def _table(self) -> dict[str, Any]:
        tables = [term._table() for term in self._given["exchanges"]]
        return {
            "system": "channels",
            "masses": self.masses,
            "names": self.names,
            "fermion": self.fermion or None,
            "exchanges": tables,
        }

    def _key(self) -> tuple[Any, ...]:
        return self.masses, self.exchanges, self.names, self.fermion

    def __repr__(self) -> str:
        names = f", names={list(self.names)!r}" if self.names else ""
        names += f", units={self.units!r}" if self.units else ""
        names += ", fermion=True" * self.fermion
        given = f"masses={list(self.masses)!r}, exchanges={list(self._given['exchanges'])!r}"
        return f"CoupledChannels({given}{names})"

    def _sheet(self, sheet: Any) -> Sheet:
        return self._channels.sheet(sheet)

    def _of_parity(self, time_parity: object, **labels: Any) -> Wave:
        if self.fermion:
            return super()._of_parity(time_parity, **labels)
        wave = self._wave(**labels)
        odd = time_parity is not None and one_of("time_parity", time_parity, (1, -1)) < 0
        return replace(wave, time_parity=-1) if odd else wave

    def _search(self, sheet: Any, window: object, settings: Settings, **labels: Any) -> Poles:
        own = self._channels

        def wave_for(crossed: Sheet) -> ChannelWave:
            top = max(
                (a for a, side in enumerate(crossed) if side == 2), key=own.thresholds.__getitem__
            )
            wanted = [
                a for a, threshold in enumerate(own.thresholds) if threshold <= own.thresholds[top]
            ]
            return self._seen_from(top, self._partials.named(**labels), wanted, crossed)

        first, second = own.adjacent[:2]
        return find_on_sheets(wave_for, (first, second), own.sheets(sheet), window, settings)

    def _place_of(self, pole: Pole) -> Place:
        if not isinstance(pole, ChannelPole) or len(pole.masses) != len(self.masses):
            raise TypeError("pole must be a ChannelPole from this model's poles()")
        thresholds = np.array(self._channels.thresholds)
        nearest = int(np.abs(pole.sqrt_t**2 + thresholds**2).argmin())
        plane = self._seen_from(nearest, self._partials.named(**self._labels_of(pole)), ()).plane()
        return (
            nearest,
            pole.sheet,
            plane.kappa(pole.sqrt_t / thresholds[nearest], pole.sheet[nearest]),
        )

    def _particles(self) -> tuple[float, float]:
        return self.masses[self._channels.lightest]

    def _on_shell(self, channels: Sequence[Channel] | None, **labels: Any) -> Wave:
        if channels is None:
            return self._wave(**labels)
        listed = interaction.items("channels", channels, "a list of channels", range(1, 9))
        wanted = [self._channels.number("channels", own) for own in listed]
        if len(set(wanted)) < len(wanted):
            raise ValueError("channels has a channel twice; give each once")
        return self._among(self._partials.named(**labels), wanted)

    def _entrance(self, channel: Channel, **labels: Any) -> Entrance:
        own, model = self._channels.number("channel", channel), self
        # States of channels that this one never reaches do not turn its phase.
        if not (self._is_change or (reached := linked(self.exchanges, own)).all()):
            terms = [term._with(c=term.c * np.outer(reached, reached)) for term in self.exchanges]
            model = CoupledChannels(self.masses, terms, fermion=self.fermion)
        wave = model._seen_from(own, self._partials.named(**labels), [own])
        return Entrance(wave, self.masses[own], self._channels.thresholds[own])

    def _half_energy(self, channel: int, energy: Energy) -> RealArray:
        if energy.name == "mass":
            # With no detour through k, a threshold stays exactly that.
            mass, least = on_thresholds(energy.values, self.thresholds), self.thresholds[channel]
            return real_array("mass", mass, least, 2 * MAX_SQRT_T * self.unit) / (2 * self.unit)
        k = real_array("k", energy.momenta(self.masses[channel], self.unit), 0, scattering.MAX_K)
        unit = self._channels.thresholds[channel]
        return unit * scattering.energy(
            self._seen_from(channel, self._partials.named(), ()), (k / unit) ** 2
        )

    def _s_matrix(self, energy: Energy, settings: Settings, **labels: Any) -> Estimate:
        half = self._half_energy(self._channels.lightest, energy)
        wave_for = partial(self._among, self._partials.named(**labels))
        return channels.s_matrix(wave_for, self._scaled, half, settings)

    def _cross_section(self, energy: Energy, waves: Waves, settings: Settings) -> Estimate:
        start = self._channels.number("initial", waves.initial)
        end = start if waves.kind == "elastic" else None
        if waves.final is not None:
            end = self._channels.number("final", waves.final)
        partials, half = self._partials, self._half_energy(start, energy)
        production = 1 + self._wave().landmarks.lightest / 2

        def weighted(n: int) -> list[tuple[channels.WaveFor, float]]:
            listed = [partials.named(**waves.labels)] if waves.labels else partials.numbered(n)
            return [(partial(self._among, wave), wave.weight) for wave in listed]

        least = max((partials.of_term(own).number for own in separables(self.exchanges)), default=0)
        numbers = None if waves.labels else range(least, partials.last + 1)
        return channels.cross_section(
            weighted, numbers, self._scaled, half, start, end, production, settings
        )
