"""Several pairs of scalars that turn into each other."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import RealArray, integer, one_of, real_array, real_number
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, part_of, solved
from .._equation.options import MAX_COUNT, MAX_L, MAX_SQRT_T, Options, settle
from .._equation.system import System
from .._equation.units import in_degrees, on_thresholds, total_mass_of
from .._equation.wave import Coupled, Landmarks, Sheet, Wave
from .._observables import channels, scattering
from .._poles.plane import Place, Plane
from .._poles.results import ChannelPole, Pole, Poles, Trajectory
from .._poles.sheets import find_on_sheets
from .._poles.trajectory import trajectory
from . import interaction
from .channel_names import Channels
from .channel_particles import check_stable, checked_masses, in_units, least_transfer, linked
from .kernels import Term

Channel = int | str | None
AnySheet = Sequence[int] | str | int
_ENTRY = re.compile(r"c_(?:([1-9]\d?)_)?([1-8])_([1-8])")
_MASS = re.compile(r"mass_([1-8])(?:_([12]))?")


class CoupledChannels(System):
    """Pairs of scalars that scatter into each other, with a matrix of couplings on each kernel.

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

    Examples
    --------
    >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])])
    >>> print(f"{two.partial_wave(1.3j)[0, 1]:.5f}")
    -11.37755-14.30924j
    """

    __module__ = "secondsheet"

    _LABELS: ClassVar[Mapping[str, Any]] = {"l": 0}
    _PARAMETERS = re.compile(f"{_ENTRY.pattern}|{_MASS.pattern}|(beta|cutoff|width)(_[1-9]\\d?)?")
    _PARAMETER_NAMES = (
        "beta, cutoff and width (with _N for exchange N), c_A_B between the channels A and B "
        "(c_N_A_B for exchange N), mass_A, mass_A_1 and mass_A_2, all counted from 1"
    )

    _channels: Channels
    _scaled: tuple[tuple[float, float], ...]
    _core: _core.systems.CoupledChannels
    _transfers: list[float | None]
    _kernel: tuple[tuple[complex, ...], float]

    masses: tuple[tuple[float, float], ...]
    """In the user's units."""
    exchanges: tuple[Term, ...]
    """The terms of the kernel, in units of m."""
    names: tuple[str, ...] | None

    def __init__(
        self,
        masses: Sequence[Sequence[float]],
        exchanges: Sequence[Term],
        *,
        names: Sequence[str] | None = None,
        units: str | None = None,
    ) -> None:
        pairs = checked_masses(masses)
        state = vars(self)
        state["masses"] = pairs
        scaled = in_units(pairs)
        own = Channels([sum(pair) / 2 for pair in scaled], names)
        listed = interaction.listed_terms(exchanges)
        interaction.check_direct(listed)
        interaction.check_scalar(listed)
        for term in listed:
            if np.shape(term.c) != (len(pairs),) * 2:
                raise ValueError(
                    f"each exchange needs a c of {len(pairs)} rows and columns, one for each "
                    f"channel, not {term.c}"
                )
        terms = tuple(term._in_units(self.unit) for term in listed)
        check_stable(scaled, terms, own)
        rows = [
            (kernel, weight, [entry for row in term.c for entry in row])
            for term in itertools.compress(terms, interaction.acting(terms))
            for kernel, weight in term._core_terms()
        ]
        state.update(
            exchanges=terms,
            names=own.names,
            _given={"masses": pairs, "exchanges": listed, "names": own.names},
            _channels=own,
            _scaled=scaled,
            _core=_core.systems.CoupledChannels(scaled, rows),
            _transfers=[least_transfer(scaled, terms, a) for a in range(len(pairs))],
            _kernel=interaction.scales([row[:2] for row in rows]),
        )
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
        return all(first == second for first, second in self.masses)

    def _seen_from(
        self,
        channel: int,
        l: object,
        wanted: Sequence[int],
        sheet: Sheet | None = None,
        near: complex | None = None,
    ) -> Wave:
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
        sheet = sheet or self._channels.crossing(unit)
        coupled = Coupled(self._core, self._scaled, channel, sheet, tuple(wanted), near)
        parity = 1 if self._even else None
        return Wave(coupled.core(1), marks, 1.0, integer("l", l, 0, MAX_L), parity, coupled=coupled)

    def _among(self, l: object, wanted: Sequence[int]) -> Wave:
        return self._seen_from(self._channels.lightest, l, wanted)

    def _wave(self, l: object = 0, **labels: Any) -> Wave:
        return self._among(l, range(len(self.masses)))

    def _waves(self, l: object = 0, place: Place | None = None, **labels: Any) -> list[Wave]:
        return [self._seen_from(place[0], l, (), *place[1:]) if place else self._wave(l)]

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

    def _varied(self, changes: Mapping[str, float]) -> Self:
        return self.replace(**changes)

    def _value_of(self, name: str) -> float:
        if name == "c":
            return 1.0
        if not self._PARAMETERS.fullmatch(name):
            raise TypeError(
                f"{name} is no parameter or option; there are c, {self._PARAMETER_NAMES}"
            )
        if not name.startswith(("c_", "mass")):
            return interaction.value_of(self.exchanges, name)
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
        if name == "channel":
            listed = np.array(values, dtype=object)
            return np.vectorize(lambda one: own.label(own.number(name, one)), [object])(listed)
        return values

    def _table(self) -> dict[str, Any]:
        tables = [term._table() for term in self._given["exchanges"]]
        return {
            "system": "channels",
            "masses": self.masses,
            "names": self.names,
            "exchanges": tables,
        }

    def _key(self) -> tuple[Any, ...]:
        return self.masses, self.exchanges, self.names

    def __repr__(self) -> str:
        names = f", names={list(self.names)!r}" if self.names else ""
        names += f", units={self.units!r}" if self.units else ""
        given = f"masses={list(self.masses)!r}, exchanges={list(self._given['exchanges'])!r}"
        return f"CoupledChannels({given}{names})"

    def inverse_eigenvalues(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        l: int = 0,
        sheet: AnySheet = 1,
        time_parity: int = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """The factors 1/λ on all couplings that put a pole at √t, by decreasing |λ|.

        If every channel has equal masses, the states are even in the relative time, or odd for
        `time_parity=-1`. Otherwise that is no symmetry, and all states are listed.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        count
            How many.
        l
            The angular momentum.
        sheet
            The Riemann sheet.
        time_parity
            +1 or -1 keeps only the states that are even or odd in the relative time.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.inverse_eigenvalues(0.9j)[0]:.4f}")
        1.3126
        """
        wave = self._wave(l)
        if one_of("time_parity", time_parity, (1, -1)) < 0:
            wave = wave._replace(time_parity=-1)
        where = {
            "sheet": self._channels.sheet(sheet),
            "count": integer("count", count, 1, MAX_COUNT),
        }
        return solved(wave, Observable.inverse_eigenvalues, sqrt_t, options, **where)

    def partial_wave(
        self,
        sqrt_t: ArrayLike,
        *,
        l: int = 0,
        sheet: AnySheet = 1,
        channels: Sequence[Channel] | None = None,
        part: Literal["full", "born", "rest"] = "full",
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The matrix f_l, with the channels along the last two axes.

        Crossing the cuts of some channels subtracts 2iτ_a from their diagonal entries of f⁻¹. The
        entries of a channel that is closed by more than the exchanged mass are out of reach, so
        `channels` can list the rows and columns that you want. `c` multiplies all couplings.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        l
            The angular momentum.
        sheet
            The Riemann sheet.
        channels
            The rows and columns to give; all by default.
        part
            "full", "born", or "rest" for all but the Born term.
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with two last axes for the channels.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.partial_wave(1.3j)[0, 1]:.3f}")
        -11.378-14.309j
        """
        wave = self._wave(l)
        if channels is not None:
            listed = interaction.items("channels", channels, "a list of channels", range(1, 9))
            wave = self._among(l, [self._channels.number("channels", own) for own in listed])
            if wave.coupled and len(set(wave.coupled.wanted)) < len(listed):
                raise ValueError("channels has a channel twice; give each once")
        where = {"sheet": self._channels.sheet(sheet), "c": c, "matrix": True}
        return solved(wave, part_of(part), sqrt_t, options, **where)

    def _half_energy(self, channel: int, k: ArrayLike | None, mass: ArrayLike | None) -> RealArray:
        if (k is None) == (mass is None):
            raise ValueError("give either k or mass, and not both")
        if k is None:
            least = self.thresholds[channel]
            mass = on_thresholds(cast(ArrayLike, mass), self.thresholds)
            return real_array("mass", mass, least, 2 * MAX_SQRT_T * self.unit) / (2 * self.unit)
        unit = self._channels.thresholds[channel]
        squares = (real_array("k", k, 0, scattering.MAX_K) / unit) ** 2
        return unit * scattering.energy(self._seen_from(channel, 0, ()), squares)

    def _diagonal(
        self, channel: Channel, l: int, k: ArrayLike | None, mass: ArrayLike | None
    ) -> tuple[Wave, RealArray]:
        """One channel's wave, and its momenta in that wave's unit."""
        own = self._channels.number("channel", channel)
        half = self._half_energy(own, k, mass)
        momenta = (
            channels.momenta(self._scaled, half)[..., own] if k is None else real_array("k", k)
        )
        return self._seen_from(own, l, [own]), momenta / self._channels.thresholds[own]

    def s_matrix(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        l: int = 0,
        **options: Unpack[Options],
    ) -> Estimate:
        """S along two last axes, at the lightest channel's momentum `k` or at a total `mass`.

        `k` is in units of m and `mass` in the user's. S is the identity among the closed channels.
        The tolerance is absolute.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        l
            The angular momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with two last axes for the channels.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{abs(two.s_matrix(mass=2.6)[0, 1]):.4f}")
        0.3606
        """
        half = self._half_energy(self._channels.lightest, k, mass)
        return channels.s_matrix(self._among, self._scaled, l, half, settle(options))

    def phase_shift(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        l: int = 0,
        channel: Channel = None,
        degrees: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """δ in S_aa = exp(2iδ) for one channel, the lightest by default, at its own momentum `k`.

        It is continuous from that channel's threshold, and complex where another channel is open.
        The lightest starts at π times the number of bound states, and the others at 0. If several
        are the lightest, each state counts for the one to which it couples most.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        l
            The angular momentum.
        channel
            A channel, by its name or its number from 0.
        degrees
            Whether to give degrees rather than radians.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.phase_shift(0.3, degrees=True):.3f}")
        33.263
        """
        if lab_energy is not None:
            self._momenta(k, mass, lab_energy)
            mass = total_mass_of(self.masses[self._channels.number("channel", channel)], lab_energy)
        # States of channels that this one never reaches do not turn its phase.
        reached = linked(self.exchanges, self._channels.number("channel", channel))
        terms = [term._with(c=term.c * np.outer(reached, reached)) for term in self.exchanges]
        own = self if reached.all() else CoupledChannels(self.masses, terms, names=self.names)
        found = scattering.phase_shift(*own._diagonal(channel, l, k, mass), settle(options))
        return in_degrees(found, degrees)

    def inelasticity(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        l: int = 0,
        channel: Channel = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """η = |S_aa|, which is 1 where no other channel is open.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        l
            The angular momentum.
        channel
            A channel, by its name or its number from 0.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.inelasticity(mass=2.6):.4f}")
        0.9327
        """
        return scattering.inelasticity(*self._diagonal(channel, l, k, mass), settle(options))

    def scattering_length(
        self, *, channel: Channel = None, c: ArrayLike | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """a₀ of one channel in 1/m, as for a `Model`. Im a₀ < 0 if a lighter channel is open.

        Parameters
        ----------
        channel
            A channel, by its name or its number from 0.
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of `c`.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.scattering_length():.4f}")
        -1.9466
        """
        own, settings = self._channels.number("channel", channel), settle(options)
        f = evaluate(self._seen_from(own, 0, [own]), Observable.partial_wave, 1j, settings, c=c)
        unit = self._channels.thresholds[own]
        value = -np.conj(f.value) / (16 * np.pi * unit)
        real = unit == min(self._channels.thresholds)
        found = Estimate(
            value.real if real else value, f.error / (16 * np.pi * unit), f.converged, f.reason
        )
        return checked(found, settings.rtol)

    def cross_section(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        initial: Channel = None,
        final: Channel = None,
        l: int | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """σ in 1/m² from the `initial` channel, the lightest by default, at its own momentum `k`.

        Without a `final` channel it is the total one, and without `l` the sum over all waves. The
        two particles of a channel count as distinguishable.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        initial
            The incoming channel; the lightest by default.
        final
            The outgoing channel.
        l
            The angular momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{two.cross_section(mass=2.6, final=1, l=0):.4f}")
        0.5920
        """
        start = self._channels.number("initial", initial)
        end = None if final is None else self._channels.number("final", final)
        half, production = (
            self._half_energy(start, k, mass),
            1 + self._wave().landmarks.lightest / 2,
        )
        return channels.cross_section(
            self._among, self._scaled, l, half, start, end, production, settle(options)
        )

    def poles(
        self,
        *,
        l: int = 0,
        sheet: AnySheet | Sequence[AnySheet] | None = None,
        window: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Poles:
        """Every pole in a window, as a `ChannelPole`, counted as in `Model.poles`.

        By default it searches the physical sheet and those that touch it along the real axis, to a
        little past the last threshold. `sheet` can be one sheet, a list of them, or "all".

        Parameters
        ----------
        l
            The angular momentum.
        sheet
            The Riemann sheet.
        window
            ((re_min, re_max), (im_min, im_max)) in the plane of √t.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        The `Poles`, with what was searched and left out.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> (pole,) = two.poles(sheet="II", window=((0.01, 0.1), (1.05, 1.15)))
        >>> print(f"{pole.mass:.4f}")
        2.1908-0.0341j
        """
        own = self._channels

        def wave_for(crossed: Sheet) -> Wave:
            top = max(
                (a for a, side in enumerate(crossed) if side == 2), key=own.thresholds.__getitem__
            )
            wanted = [
                a for a, threshold in enumerate(own.thresholds) if threshold <= own.thresholds[top]
            ]
            return self._seen_from(top, l, wanted, crossed)

        first, second = own.adjacent[:2]
        return find_on_sheets(wave_for, (first, second), own.sheets(sheet), window, settle(options))

    def trajectory(self, pole: Pole, **changes: Any) -> Trajectory:
        """One of the `poles`, followed from sheet to sheet as one number of `replace` changes.

        Give that number's values by its name, as in `c_1_2=[0.4, 0.2]`, and any of the common
        options. All else is as in `Model.trajectory`.

        Parameters
        ----------
        pole
            A `Pole` from this model's `poles`.
        changes
            The values of one parameter, by its name, and any of the common `Options`.

        Returns
        -------
        A `Trajectory`, which is a list with a `Pole` or None for each value.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> (pole,) = two.poles(sheet="II", window=((0.01, 0.1), (1.05, 1.15)))
        >>> print(f"{two.trajectory(pole, c_1_2=[0.4])[0].mass:.4f}")
        2.2003-0.0206j
        """
        if not isinstance(pole, ChannelPole) or len(pole.masses) != len(self.masses):
            raise TypeError("pole must be a ChannelPole from this model's poles()")
        options: Any = {
            name: changes.pop(name) for name in Options.__annotations__ if name in changes
        }
        if len(changes) != 1:
            raise ValueError(f"give the values of one parameter, out of c, {self._PARAMETER_NAMES}")
        starts = {name: self._value_of(name) for name in changes}
        thresholds = np.array(self._channels.thresholds)
        nearest = int(np.abs(pole.sqrt_t**2 + thresholds**2).argmin())
        plane = Plane(self._seen_from(nearest, pole.l, ()))
        kappa = plane.kappa(pole.sqrt_t / thresholds[nearest], pole.sheet[nearest])
        return trajectory(
            self, pole, starts, changes, settle(options), (nearest, pole.sheet, kappa)
        )
