"""The methods that every system has whose particles scatter."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import RealArray, integer, one_of, real_array
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._equation.evaluate import part_of, solved
from .._equation.options import Options, Settings, settle
from .._equation.units import Energy, in_degrees, scaled
from .._equation.wave import Wave
from .._observables import mixing, scattering
from .common import Solvable

Channel = int | str | None


class Entrance(NamedTuple):
    """Two particles that come in, in one state."""

    wave: Wave
    """In units of their mean mass."""
    masses: tuple[float, float]
    """In the user's units."""
    unit: float = 1.0
    """Their mean mass, over m."""
    most: float = math.inf
    """The largest k that can be solved, in units of m."""
    beyond: str = ""
    """Why a larger one cannot."""


class Waves(NamedTuple):
    """What a cross section is to hold."""

    labels: dict[str, Any] | None
    """Those of one partial wave, or None for all."""
    kind: str | None
    initial: Channel
    final: Channel


class Scattering(Solvable):
    """A system with the public methods of two particles on shell.

    For three bosons those two are a particle and the dimer. A real energy is given in one of three
    ways: as the momentum `k`, the total `mass`, or the `lab_energy`.
    """

    def _no_channel(self, **arguments: object) -> None:
        for name, value in arguments.items():
            if value is not None:
                raise ValueError(f"{name} is for coupled channels; leave it out")

    @abstractmethod
    def _on_shell(self, channels: Sequence[Channel] | None, **labels: Any) -> Wave:
        """The wave of `partial_wave`."""

    @abstractmethod
    def _entrance(self, channel: Channel, **labels: Any) -> Entrance:
        """For one entry on the diagonal of S."""

    def _s_matrix(self, energy: Energy, settings: Settings, **labels: Any) -> Estimate:
        return self._at(self._entrance(None, **labels), energy, mixing.s_matrix, settings)

    @abstractmethod
    def _cross_section(self, energy: Energy, waves: Waves, settings: Settings) -> Estimate: ...

    def _at(
        self,
        entrance: Entrance,
        energy: Energy,
        solve: Callable[[Wave, RealArray, Settings], Estimate],
        settings: Settings,
        least: float = 0.0,
    ) -> Estimate:
        """What `solve` gives at the entrance's momenta, which must be at `least` this."""
        wave, masses, unit, most, beyond = entrance
        k = real_array("k", energy.momenta(masses, self.unit), least, scattering.MAX_K)
        past = k > most * (1 + 1e-10)
        if not past.any():
            return solve(wave, np.asarray(k / unit), settings)
        if not settings.keep_going:
            raise InaccessibleError(f"k = {k[past][0]:.8g} is out of reach: {beyond}")
        found = solve(wave, np.asarray(np.where(past, most / 2, k) / unit), settings)
        return found._blanked(np.expand_dims(past, tuple(range(k.ndim, found.ndim))), beyond)

    def _s_wave(self, l: object, wave: str | None, channel: Channel) -> Entrance:
        if integer("l", l, 0, 10**9) != 0:
            raise ValueError("the scattering length has l = 0 only; use phase_shift for others")
        entrance = self._entrance(channel, **self._labels(0, wave))
        if entrance.wave.l:
            raise ValueError(f"wave={wave!r} is no S wave; use phase_shift for the others")
        return entrance

    def partial_wave(
        self,
        sqrt_t: ArrayLike,
        *,
        l: int = 0,
        wave: str | None = None,
        sheet: Any = 1,
        channels: Sequence[Channel] | None = None,
        part: Literal["full", "born", "rest"] = "full",
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The on-shell partial wave f, with f_II = f_I (1 - 2iτ f_I)⁻¹ on the second sheet.

        For states that mix, and for coupled channels, that is an equation of matrices.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        l
            The angular momentum of scalars.
        wave
            With spin, a state such as "3S1" or "P3/2", or a transition such as "3S1-3D1".
        sheet
            The Riemann sheet.
        channels
            The rows and columns to give; all by default. Those of a channel that is closed by more
            than the exchanged mass are out of reach.
        part
            "full", "born", or "rest" for all but the Born term. The Born term is the same on every
            sheet.
        c
            The overall coupling, in place of the system's. It broadcasts against `sqrt_t`.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate` in the shape of the arguments. Coupled channels add two last axes.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).partial_wave(0.2 + 1.2j):.5f}")
        38.36825-10.77750j
        """
        own = self._on_shell(channels, **self._labels(l, wave))
        where = {"sheet": self._sheet(sheet), "c": self._checked_c(c), "matrix": own.is_matrix}
        return solved(own, part_of(part), sqrt_t, options, **where)

    def s_matrix(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        l: int = 0,
        wave: str | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """S among the states of a wave, or among the channels. The tolerance is absolute.

        It is the identity among closed channels.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m; of the lightest channel.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        l
            The angular momentum of scalars.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate` with two last axes, which have length 1 if there is only one state.

        Examples
        --------
        >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
        >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
        >>> print(f"{abs(two.s_matrix(mass=2.6)[0, 1]):.4f}")
        0.3606
        """
        energy = Energy.given(k, mass, lab_energy)
        return self._s_matrix(energy, settle(options), **self._labels(l, wave))

    def phase_shift(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        l: int = 0,
        wave: str | None = None,
        channel: Channel = None,
        degrees: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """δ from S = e^(2iδ), in the bar convention where two states with spin mix.

        It is complex above the inelastic threshold. Its branch is continuous in k, does not depend
        on which k are asked for, and obeys Levinson's theorem: δ(0) is π times the number of bound
        and tachyonic states that scattering excites. They count for the first of two states that
        mix, and for the lightest channel.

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
            The angular momentum of scalars.
        wave
            With spin, the state, such as "3S1" or "P3/2".
        channel
            A channel, by its name or its number from 0; the lightest by default.
        degrees
            Whether to give degrees rather than radians.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).phase_shift(mass=2.2, degrees=True):.4f}")
        25.5422
        """
        energy = Energy.given(k, mass, lab_energy)
        entrance = self._entrance(channel, **self._labels(l, wave))
        return in_degrees(self._at(entrance, energy, mixing.phase_shift, settle(options)), degrees)

    def inelasticity(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        l: int = 0,
        wave: str | None = None,
        channel: Channel = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """η = |e^(2iδ)| of the `phase_shift`. It is 1 until other particles can come out.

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
            The angular momentum of scalars.
        wave
            With spin, the state, such as "3S1" or "P3/2".
        channel
            A channel, by its name or its number from 0; the lightest by default.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).inelasticity(3.2, rtol=1e-5):.4f}")
        0.9993
        """
        energy = Energy.given(k, mass, lab_energy)
        entrance = self._entrance(channel, **self._labels(l, wave))
        return self._at(entrance, energy, mixing.inelasticity, settle(options))

    def cross_section(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        l: int | None = None,
        wave: str | None = None,
        kind: Literal["elastic", "total"] | None = None,
        initial: Channel = None,
        final: Channel = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """σ in 1/m², of all partial waves or of the one given, for k from 1e-4.

        An elastic wave of scalars has σ = π(2l + 1) |S - 1|²/k², and twice that if the `Model` has
        identical particles. In all other systems the two count as distinguishable. With spin, σ is
        a mean over the incoming spins. Three bosons have their s wave only.

        Parameters
        ----------
        k
            The incoming momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        l
            The angular momentum of scalars.
        wave
            With spin, the incoming state, such as "3S1"; or J^P for all its states.
        kind
            "elastic", or "total", which includes the production of exchanged particles. The default
            is "elastic", but "total" for coupled channels.
        initial
            The incoming channel; the lightest by default.
        final
            Instead of `kind`, one outgoing channel.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).cross_section(0.3):.4f}")
        33.1568
        """
        energy = Energy.given(k, mass, lab_energy)
        labels = None if l is None and wave is None else self._labels(0 if l is None else l, wave)
        if kind is not None and final is not None:
            raise ValueError("give either kind or final, and not both")
        waves = Waves(labels, kind and one_of("kind", kind, ("elastic", "total")), initial, final)
        return self._cross_section(energy, waves, settle(options))

    def scattering_length(
        self,
        *,
        l: int = 0,
        wave: str | None = None,
        channel: Channel = None,
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """a of an s wave in 1/m, with k cot δ → -1/a. A weak attraction makes it negative.

        It is complex, with Im a < 0, if a lighter channel is open.

        Parameters
        ----------
        l
            The angular momentum of scalars, which must be 0.
        wave
            With spin, the state, such as "3S1" or "S1/2".
        channel
            A channel, by its name or its number from 0; the lightest by default.
        c
            The overall coupling, in place of the system's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of `c`.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).scattering_length():.4f}")
        -1.4093
        """
        own, _, unit, *_ = self._s_wave(l, wave, channel)
        found = scattering.scattering_length(own, self._checked_c(c), settle(options))
        return scaled(found, 1 / unit)

    def effective_range(
        self,
        *,
        l: int = 0,
        wave: str | None = None,
        channel: Channel = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """r of an s wave in 1/m, with k cot δ = -1/a + r k²/2 + ...

        It is complex if a lighter channel is open.

        Parameters
        ----------
        l
            The angular momentum of scalars, which must be 0.
        wave
            With spin, the state, such as "3S1" or "S1/2".
        channel
            A channel, by its name or its number from 0; the lightest by default.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).effective_range():.4f}")
        2.4108
        """
        own, _, unit, *_ = self._s_wave(l, wave, channel)
        return scaled(scattering.effective_range(own, settle(options)), 1 / unit)
