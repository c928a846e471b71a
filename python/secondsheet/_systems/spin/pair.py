"""The observables of two particles of which one or both have spin."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack, cast

import numpy as np

from ... import _core
from ..._base.arguments import real_array
from ..._base.estimate import Estimate
from ..._equation.options import Options, Settings, settle
from ..._equation.units import Energy
from ..._equation.wave import Wave
from ..._observables import mixing, scattering
from ..._observables.couplings import binding_side, critical_couplings
from ..._observables.wave_sum import LEAST_K, added, over_all_waves, with_verdict
from .. import interaction
from ..forces import Compiled, compiled, separables
from ..kernels import COUPLINGS, Term
from ..scattering import Channel, Entrance, Waves
from ..separable import Separable
from ..two_body import TwoBody
from .names import MAX_J, Name, Names, State, states_of
from .wave import SpinWave

_ISOSPIN_FACTORS = {1: 1, -1: -3}
"""τ₁·τ₂ of two nucleons, by the symmetry (-1)^(l + S) of their wave."""


class WithSpin(TwoBody):
    """Dirac structures as the components of a two-body equation."""

    _names: Names
    _vector_sign: int
    _fermions: int
    _isospin: bool
    _cores: dict[tuple[int, bool, int, float | None], tuple[_core.systems.SpinWave, Compiled]]

    def __init__(
        self,
        exchanges: Sequence[Term],
        masses: Sequence[float] | None,
        partition: float | None,
        *,
        half_integer: bool,
        antiparticle: bool,
    ) -> None:
        fermions = 1 if half_integer else 2
        super().__init__(interaction.listed_terms(exchanges), masses, None, partition, fermions)
        interaction.check_direct(self.exchanges)
        self._given["partition"] = self.partition
        vars(self).update(
            _names=Names(half_integer=half_integer, antiparticle=antiparticle, alike=self._alike),
            _vector_sign=1 if antiparticle or half_integer else -1,
            _fermions=fermions,
            _isospin=any(term.isovector for term in self.exchanges),
            _cores={},
        )
        for term in separables(self.exchanges):
            self._names.of_term(term)
        if self._isospin and (antiparticle or not self._alike or self.partition not in (None, 0.5)):
            raise ValueError(
                "isovector needs two fermions of equal mass, with no partition, so that each wave "
                "has one isospin; otherwise put the factor of isospin into c"
            )

    def _compiled(self, name: Name) -> Compiled:
        def place(term: Separable) -> Any:
            states, entry = name.states, self._names.of_term(term).entry
            matrix = [[{row, column} == set(entry or ()) for column in states] for row in states]
            return np.array(matrix or 0, float)

        def factor(term: Term) -> float:
            isospin = _ISOSPIN_FACTORS[name.symmetry] if term.isovector else 1
            return isospin * (self._vector_sign if term.coupling == "vector" else 1)

        if self._isospin and not name.symmetry:
            raise ValueError(
                f"wave={self._names.by_parity(*name[:3])!r} holds both isospins; name a state, "
                f"such as {name.states[0]}"
            )
        return compiled(self.exchanges, self.unit, self._fermions, place, factor)

    def _core_of(
        self, name: Name, partition: float | None
    ) -> tuple[_core.systems.SpinWave, Compiled]:
        key = name.two_j, name.odd_l, name.symmetry, partition
        if key not in self._cores:
            kernel = self._compiled(name)
            terms = [
                (own, weight, COUPLINGS.index(term.coupling)) for term, own, weight in kernel.plain
            ]
            masses = [own[0][0].real for own in self._poles]
            core = _core.systems.SpinWave(
                name.two_j, name.label, name.symmetry, terms, masses, partition, kernel.forces
            )
            self._cores[key] = core, kernel
        return self._cores[key]

    def _built(self, name: Name, partition: float | None = None) -> SpinWave:
        core, kernel = self._core_of(name, partition)
        states = [State(*state, name.two_j) for state in core.states()]
        components, orbitals = zip(*core.structures(), strict=True)
        row, column = name.entry or (states[:1] * 2 or (None, None))
        if row is None or column is None:
            text, entry = self._names.by_parity(*name[:3]), (0, 0)
        else:
            text = str(row) if row == column else f"{row}-{column}"
            entry = states.index(row), states.index(column)
        return SpinWave(
            core,
            kernel.landmarks(self._landmarks, [self._landmarks.particles]),
            self.c,
            row.l if row else orbitals[0],
            name=text,
            components=components,
            entry=entry,
            on_shell=tuple(states),
            component_orbitals=orbitals,
            critical=(core.critical_coupling(1), core.critical_coupling(-1)),
            odd_in_sqrt_t=name.two_j % 2 == 1,
            **kernel.traits,
        )

    def _name(self, wave: object) -> Name:
        return self._names.read(self._LABELS["wave"] if wave is None else wave)

    def _wave(self, wave: object = None, **_: Any) -> Wave:
        name = self._name(wave)
        if self._isospin and len({state.symmetry for state in name.states}) == 1:
            name = self._classes(name)[0]
        # The automatic partition moves no eigenvalue, and shows the symmetry.
        return self._built(name, None if name.symmetry else self.partition)

    def _classes(self, name: Name) -> list[Name]:
        if name.symmetry or not self._alike or name.two_j % 2:
            return [name]
        return [name._replace(symmetry=sign * name.states[0].symmetry) for sign in (1, -1)]

    def _waves(self, wave: object = None, **_: Any) -> list[Wave]:
        return [self._built(name).facing_coupling() for name in self._classes(self._name(wave))]

    def _scattering(self, wave: object, *, whole: bool = False) -> SpinWave:
        """The wave with one entry of its S matrix, or for the `whole` of it."""
        name = self._name(wave)
        states = name.states
        if not states:
            raise ValueError(
                f"wave={wave!r} has only states that are odd in the relative time, which do not "
                "scatter; name one such as '1S0'"
            )
        ambiguous = len(states) > 1 and states[0].l == states[1].l and not name.entry
        if ambiguous and not whole:
            raise ValueError(
                f"wave={wave!r} holds both {states[0]} and {states[1]}; name one of them"
            )
        return self._built(name if ambiguous else self._classes(name)[0]).facing_coupling()

    def _waves_with_amplitude(self, of_pole: bool, wave: object = None, **_: Any) -> list[Wave]:
        name = self._name(wave)
        # The partition is part of the meaning of X and Z, and hides the symmetry.
        if name.symmetry and self.partition not in (None, 0.5):
            wave = self._names.by_parity(name.two_j, name.odd_l)
            if not of_pole:
                raise ValueError(f"with this partition states have no symmetry; use wave={wave!r}")
        own = replace(self._wave(wave), name=cast(str, wave))
        return [own.facing_coupling() if of_pole else own]

    def _on_shell(self, channels: object, wave: object = None, **_: Any) -> Wave:
        self._no_channel(channels=channels)
        return self._scattering(wave)

    def _entrance(self, channel: Channel, wave: object = None, **_: Any) -> Entrance:
        self._no_channel(channel=channel)
        found = self._scattering(wave)
        if found.entry[0] != found.entry[1]:
            raise ValueError(f"wave={wave!r} is a transition; name one state, or use mixing_angle")
        return Entrance(found, self.masses)

    def _s_matrix(self, energy: Energy, settings: Settings, **labels: Any) -> Estimate:
        entrance = Entrance(self._scattering(labels["wave"], whole=True), self.masses)
        return self._at(entrance, energy, mixing.s_matrix, settings)

    def _cross_section(self, energy: Energy, waves: Waves, settings: Settings) -> Estimate:
        self._no_channel(initial=waves.initial, final=waves.final)
        k = real_array("k", energy.momenta(self.masses, self.unit), LEAST_K, scattering.MAX_K)

        def sigma(wave: SpinWave, states: Iterable[int]) -> Estimate:
            two_j = wave.on_shell[0].two_j
            weight = (two_j + 1) / (2 if two_j % 2 else 4)
            return mixing.cross_section(wave, states, weight, waves.kind == "total", k, settings)

        def with_j(n: int) -> list[Any]:
            states = states_of(2 * n + self._name(None).two_j)
            found = (self._scattering(str(state), whole=True) for state in states)
            return list({wave.on_shell: wave for wave in found}.values())

        def term(n: int) -> Estimate:
            return added([sigma(wave, range(wave.states)) for wave in with_j(n)])

        if not waves.labels:
            js = [self._names.of_term(own).two_j // 2 for own in separables(self.exchanges)]
            return over_all_waves(
                term,
                with_j,
                range(max(js, default=0), MAX_J + 1),
                scattering.energy(self._wave(), k**2),
                settings,
            )
        text = waves.labels["wave"]
        name = self._name(text)
        if name.entry:
            self._entrance(None, text)  # It refuses a transition.
        wanted = name.entry[:1] if name.entry else self._scattering(text, whole=True).on_shell
        parts = [
            sigma(wave, own)
            for wave in with_j(name.two_j // 2)
            if (own := [i for i, state in enumerate(wave.on_shell) if state in wanted])
        ]
        return with_verdict(added(parts), settings.rtol)

    def _table(self) -> dict[str, Any]:
        return {
            "masses": self.masses,
            "partition": self.partition,
            "exchanges": [term._table() for term in self._given["exchanges"]],
        }

    def _key(self) -> tuple[Any, ...]:
        return self._own_class(), self.exchanges, self.masses, self._vector_sign, self.partition

    def states(self, wave: str | None = None) -> tuple[str, ...]:
        """The names of the states that mix in a wave, in the order of `s_matrix`.

        Parameters
        ----------
        wave
            With spin, the wave, such as "3S1" or "P3/2".

        Returns
        -------
        A tuple of names.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> pair.states("3S1")
        ('3S1', '3D1')
        """
        return tuple(map(str, self._scattering(wave, whole=True).on_shell))

    def critical_couplings(
        self, count: int = 1, *, wave: str | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """The values of `c` at which each state becomes bound: 1/λᵢ at threshold.

        They are negative if the model's `c` is and that sign can bind, and else positive.

        Parameters
        ----------
        count
            How many.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.critical_couplings(wave='1S0')[0]:.4f}")
        0.1072
        """
        settings = settle(options)
        return critical_couplings(binding_side(self._wave(wave), settings), count, False, settings)
