"""Two scalar particles."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Unpack

from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import flag, integer, one_of, real_array
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, solved
from .._equation.landmarks import Landmarks
from .._equation.options import MAX_L, Options, Settings, settle
from .._equation.units import Energy
from .._equation.wave import Wave
from .._observables import cross_sections, off_shell, structure
from .._observables.couplings import critical_couplings
from .._observables.off_shell import OffShellFunction
from .._observables.structure import BoundState
from .._observables.wave_sum import LEAST_K
from .._poles.results import Pole
from . import interaction
from .forces import compiled, separables
from .kernels import Exchange, Term
from .propagator import Propagator
from .scattering import Channel, Entrance, Waves
from .two_body import TwoBody


class Model(TwoBody):
    """Two scalar particles that exchange scalars or vectors, in the ladder approximation.

    `Model(beta=4, c=3)` is the paper's model. The unit m is the mean of the two masses, so the
    threshold is at `sqrt_t = 1j`. A model is immutable, hashable and picklable.

    `sqrt_t` is a number or an array in any quadrant; a real part of zero means t + i0. Where a
    method takes `c`, it replaces the model's, broadcasts against `sqrt_t`, and costs one solve
    for all its values at an energy. Momenta `k` are in units of m, and areas in units of 1/m². See
    `Options` for the other keywords.

    Parameters
    ----------
    beta
        The exchanged mass over m.
    c
        The coupling g²/(4πm)². It may be left out where it plays no part.
    exchanges
        Instead of `beta` and `c`, a list of `Exchange`, `Gaussian`, `Kernel`, `Contact` and
        `BarePole`, which are summed.
    masses
        The two masses, in any units. They are 1 and 1 by default.
    propagators
        A `Propagator` for both particles, or a pair. Their lightest real poles are the masses;
        where there is none, `masses` sets the unit.
    identical
        Whether the kernel is symmetrised, which leaves even l and the states even in relative
        time. By default it is, if the two particles are alike and no term has an odd l.
    partition
        The first particle's share of the total momentum, from 0 to 1. By default it follows the
        masses. With particles on shell, their energies fix it instead.
    units
        The name of the masses' units: "eV", "keV", "MeV" or "GeV". It allows results in MeV, fm
        and mb.
    """

    __module__ = "secondsheet"
    _LABELS: ClassVar = {"l": 0}

    _core_model: _core.systems.Scalars
    _of_wave: dict[int | None, tuple[Landmarks, dict[str, Any]]]
    """For each l that has a separable term, and under None for all others."""

    identical: bool
    """Whether the kernel is symmetrised."""

    def __init__(
        self,
        beta: float | None = None,
        c: float | None = None,
        *,
        exchanges: Sequence[Term] | None = None,
        masses: Sequence[float] | None = None,
        propagators: Propagator | Sequence[Propagator] | None = None,
        identical: bool | None = None,
        partition: float | None = None,
        units: str | None = None,
    ) -> None:
        super().__init__(
            interaction.checked_terms(beta, c, exchanges), masses, propagators, partition, 0
        )
        state = vars(self)
        orbitals = {term.l or 0 for term in separables(self.exchanges)}
        if any(l % 2 for l in orbitals):
            if identical is not None and flag("identical", identical):
                raise ValueError(
                    "identical particles have no odd l for a term to act in; leave identical out"
                )
            identical = False
        state["identical"] = self._alike if identical is None else flag("identical", identical)
        if self.identical and not self._alike:
            raise ValueError("identical=True needs equal masses and propagators; leave it out")
        if self.identical and self.partition not in (None, 0.5):
            raise ValueError("identical particles have partition=0.5; pass identical=False")
        if self._landmarks.crossed and self.partition not in (None, 0.5):
            raise ValueError("a crossed exchange fixes partition=0.5; leave partition out")
        self._given.update(
            propagators=None if propagators is None else self.propagators,
            identical=None if identical is None else self.identical,
            partition=self.partition,
        )
        self._name_units(units)
        whole = compiled(self.exchanges, self.unit, 0, lambda _: 1)
        state["_core_model"] = _core.systems.Scalars(
            [own[1:] for own in whole.plain],
            self._poles,
            self.identical,
            self.partition,
            [place for place, own in enumerate(whole.plain) if own[0].crossed],
            whole.forces,
        )
        state["_of_wave"] = (
            {l: self._seen_in(l) for l in (None, *orbitals)}
            if orbitals
            else {None: (self._landmarks, whole.traits)}
        )

    def _seen_in(self, l: int | None) -> tuple[Landmarks, dict[str, Any]]:
        own = compiled(self.exchanges, self.unit, 0, lambda term: (term.l or 0) == l)
        return own.landmarks(self._landmarks, [self._landmarks.particles]), own.traits

    def _wave(self, l: object = 0, **_: Any) -> Wave:
        order = integer("l", l, 0, MAX_L)
        if self.identical and order % 2:
            raise ValueError(
                f"l must be even for identical particles, not {order}; "
                "Model(..., identical=False) has the odd waves"
            )
        marks, traits = self._of_wave.get(order) or self._of_wave[None]
        return Wave(self._core_model, marks, self.c, order, **traits)

    def _of_parity(self, time_parity: object, l: object = 0, **_: Any) -> Wave:
        if time_parity is None:
            return self._wave(l)
        # The automatic partition moves no eigenvalue, and shows the symmetry.
        model = self if self.partition is None else self.replace(partition=None)
        return replace(model._wave(l), time_parity=one_of("time_parity", time_parity, (1, -1)))

    def _waves(self, l: object = 0, **_: Any) -> list[Wave]:
        if not self._alike:
            return [(self if self.partition is None else self.replace(partition=None))._wave(l)]
        return [self._of_parity(parity, l) for parity in ((1,) if self.identical else (1, -1))]

    def _waves_with_amplitude(self, of_pole: bool, **labels: Any) -> list[Wave]:
        # The partition is part of the meaning of X and Z.
        return super()._waves_with_amplitude(of_pole and self.partition is None, **labels)

    def _on_shell(self, channels: object, **labels: Any) -> Wave:
        self._no_channel(channels=channels)
        return self._wave(**labels)

    def _entrance(self, channel: Channel, **labels: Any) -> Entrance:
        self._no_channel(channel=channel)
        return Entrance(self._waves(**labels)[0], self.masses)

    def _cross_section(self, energy: Energy, waves: Waves, settings: Settings) -> Estimate:
        self._no_channel(initial=waves.initial, final=waves.final)
        which = cross_sections.of_one_wave if waves.labels else cross_sections.of_all_waves
        solve = partial(which, identical=self.identical, total=waves.kind == "total")
        return self._at(
            Entrance(self._wave(**waves.labels or {}), self.masses),
            energy,
            solve,
            settings,
            LEAST_K,
        )

    def _changed_arguments(self, changes: Mapping[str, float]) -> dict[str, Any]:
        arguments = super()._changed_arguments(changes)
        # Or the kernel would be symmetrised wherever the two masses happen to be equal.
        return arguments if len(arguments) == 1 else arguments | {"identical": False}

    def _table(self) -> dict[str, Any]:
        free = self.propagators == tuple(Propagator(mass**2) for mass in self.masses)
        return {
            "masses": self.masses,
            "identical": self.identical,
            "partition": self.partition,
            "exchanges": [term._table() for term in self._given["exchanges"]],
            "propagators": None
            if free
            else [{"poles": one.poles, "residues": one.residues} for one in self.propagators],
        }

    def _key(self) -> tuple[Any, ...]:
        return self.exchanges, self.masses, self.propagators, self.identical, self.partition

    def __repr__(self) -> str:
        given = dict(self._given)
        if given.pop("exchanges") != (Exchange(beta=min(self.beta, 1e300), c=self.c),):
            return super().__repr__()
        return self._text({"beta": self.beta, "c": self.c} | given)

    def critical_couplings(
        self,
        count: int = 1,
        *,
        l: int = 0,
        attractive: bool = False,
        time_parity: int | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The values of `c` at which each state becomes bound: 1/λᵢ at threshold.

        They come by increasing modulus, and are real unless the model has complex eigenvalues
        there. With several exchanges they are common factors on all the couplings, and a negative
        one binds by turning the repulsion round. `attractive=True` lists only the positive ones.

        Parameters
        ----------
        count
            How many.
        l
            The angular momentum.
        attractive
            Whether to list only the positive ones.
        time_parity
            +1 or -1 keeps only the states that are even or odd in the relative time.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> print(f"{Model(beta=4).critical_couplings()[0]:.6f}")
        5.075448
        """
        return critical_couplings(
            self._of_parity(time_parity, l), count, attractive, settle(options)
        )

    def vertex(
        self,
        sqrt_t: ArrayLike,
        *,
        l: int = 0,
        sheet: int = 1,
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The solution of Γ = 1 + K G₀ Γ with both particles on shell. It has l = 0 only.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        l
            The angular momentum.
        sheet
            The Riemann sheet.
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).vertex(0.2 + 1.2j):.4f}")
        1.5809-0.5340j
        """
        return solved(self._wave(l), Observable.vertex, sqrt_t, options, sheet=sheet, c=c)

    def amplitude(
        self,
        sqrt_t: ArrayLike,
        cos_theta: ArrayLike,
        *,
        sheet: int = 1,
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """T_on = Σ (2l + 1) f_l P_l(cos θ), with the Born term in closed form.

        `cos_theta` is from -1 to 1 and broadcasts against `sqrt_t`.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        cos_theta
            The cosine of the scattering angle.
        sheet
            The Riemann sheet.
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).amplitude(1.2j, 0.5):.4f}")
        38.0638-20.6093j
        """
        angle = real_array("cos_theta", cos_theta, -1, 1)
        return solved(
            self._wave(), Observable.amplitude, sqrt_t, options, sheet=sheet, c=c, angle=angle
        )

    def differential_cross_section(
        self,
        k: ArrayLike | None = None,
        cos_theta: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The elastic dσ/dΩ. For identical particles, σ is its integral over half the sphere.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        cos_theta
            The cosine of the scattering angle.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).differential_cross_section(0.3, 0.5):.4f}")
        5.2770
        """
        if cos_theta is None:
            raise TypeError("cos_theta is missing; give the cosine of the scattering angle")
        momenta = Energy.given(k, mass, lab_energy).momenta(self.masses, self.unit)
        return cross_sections.differential_cross_section(
            self._wave(), self.identical, momenta, cos_theta, settle(options)
        )

    def bound_state(
        self, pole: Pole | None = None, *, mass: float | None = None, **options: Unpack[Options]
    ) -> BoundState:
        """An s-wave state, whose form factor and light-front wave function can then be asked for.

        The exchanges must have no cutoff, and the propagators must be free.

        Parameters
        ----------
        pole
            A bound state from `poles`.
        mass
            Instead of `pole`, a mass in the model's units. The state is then the ground state at
            the coupling that gives it this mass.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A `BoundState`.

        Examples
        --------
        >>> print(f"{Model(beta=0.15).bound_state(mass=1.9).valence_probability():.6f}")
        0.799705
        """
        acting = interaction.active(self.exchanges)
        plain = [
            (term.beta or 0.0, 1.0 if len(self.exchanges) == 1 else term.c)
            for term in acting
            if isinstance(term, Exchange) and term.cutoff is None and not term.crossed
        ]
        if len(plain) < len(acting) or self._table()["propagators"]:
            raise ValueError(
                "bound_state needs free propagators and plain exchanges, since only those are "
                "exponentials in Schwinger parameters; leave out cutoffs, crossed exchanges "
                "and other kernels, or use bethe_salpeter_amplitude"
            )
        return structure.bound_state(self, plain, pole, mass, options)

    def off_shell_vertex(
        self, sqrt_t: complex, *, sheet: int = 1, **options: Unpack[Options]
    ) -> OffShellFunction:
        """Γ(X, Z). For equal masses it is `vertex` at X = -(1 + t), Z = 0.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `OffShellFunction`.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).off_shell_vertex(0.5j)(1, 0):.4f}")
        1.5927
        """
        return off_shell.driven(
            self, "off_shell_vertex", self._wave(), sqrt_t, sheet, settle(options)
        )

    def half_off_shell(
        self, sqrt_t: complex, *, l: int = 0, sheet: int = 1, **options: Unpack[Options]
    ) -> OffShellFunction:
        """T_l(X, Z) of T(X, Y, Z) = Σ (2l + 1) T_l P_l(Y). It is f_l at X = p², Z = 0.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        l
            The angular momentum.
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `OffShellFunction`.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).half_off_shell(0.5j)(1, 0):.4f}")
        40.3259
        """
        return off_shell.driven(
            self, "half_off_shell", self._wave(l), sqrt_t, sheet, settle(options)
        )
