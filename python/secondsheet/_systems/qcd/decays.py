"""The decays of a vector meson, into two pseudoscalars or into one and a photon."""

from __future__ import annotations

import math
import reprlib
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import flag
from ..._base.estimate import Estimate
from ..._equation.evaluate import checked, judged
from ..._equation.options import Options, Settings
from ..._equation.units import scaled
from .currents import ALPHA, PI_PLUS, Currents, checked_charges, detour_of, width
from .misfit import checked_with, misfit_of, with_misfit
from .quarks import AnyQuark
from .sized import settle_current, virtuality

_CHARGE_STATES = 2.0, 1.5, 1.0
"""The width over that of the coupling's channel, by how many of the quarks are light."""


def _daughter(name: str, meson: object) -> Decays:
    if not isinstance(meson, Decays):
        raise TypeError(f"{name} must be a Meson, not {reprlib.repr(meson)}")
    meson._require((0,), name)
    return meson


def _partner(meson: Decays, quark: AnyQuark) -> AnyQuark | None:
    """The other quark of a meson that holds this one."""
    if quark == meson.quark:
        return meson.antiquark
    return meson.quark if quark == meson.antiquark else None


def _momentum_squared(whole: Estimate, first: Any, second: Any) -> Any:
    """That of the daughters at rest, from the three squared masses."""
    return ((whole - first - second) ** 2 - 4 * first * second) / (4 * whole)


class Decays(Currents):
    """The methods of a vector `Meson` that decays."""

    def _flow(self, first: object, second: object) -> tuple[Decays, Decays, AnyQuark]:
        """The daughters that take its quark and its antiquark, and the quark that is created."""
        self._require((1,), "a decay into two pseudoscalars")
        pair = _daughter("first", first), _daughter("second", second)
        for one, other in pair, pair[::-1]:
            created = _partner(one, self.quark)
            if created is not None and created == _partner(other, self.antiquark):
                known = next(q for q in (self.quark, self.antiquark, created) if q == created)
                return one, other, known
        raise ValueError(
            "first and second must each hold one of the vector's quarks, and have their other "
            "quark in common"
        )

    def _squared_masses(
        self, state: int, daughters: tuple[Decays, ...], settings: Settings
    ) -> list[Estimate]:
        """Its own and theirs. Near the threshold, p² is a small difference of these."""
        states = (self, state), *((own, 0) for own in daughters)
        return [own._squared_mass(number, settings.tighter(0.1)).real for own, number in states]

    def _strong(
        self, daughters: Any, doublet: bool, state: int, routing: Any, settings: Settings
    ) -> tuple[Estimate, float]:
        """The coupling, and the factor from its channel to all the charge states."""
        *pair, created = self._flow(*daughters)
        light, detour = (self.quark, self.antiquark).count(created), detour_of(routing)
        if not flag("doublet", doublet) and light == 2:
            raise ValueError("charge conjugation forbids this decay of one flavour; keep doublet")

        def solve(vector: Decays, first: Decays, second: Decays, own: Settings) -> Estimate:
            def make() -> _core.currents.Process:
                return _core.currents.strong_decay(
                    vector._state_for_core(state, own),
                    first._state_for_core(0, own),
                    second._state_for_core(0, own),
                    vector._flow(first, second)[2]._core,
                    detour,
                )

            found = self._process(make, 1, own)[0]
            return Estimate(np.abs(found.value), found.error, found.converged, found.reason)

        found = with_misfit([self, *pair], solve, settings)
        coupling = scaled(found, math.sqrt(2) if light == 2 else 1)
        return coupling, _CHARGE_STATES[light] if doublet else 1.0

    def decay_coupling(
        self,
        first: Decays,
        second: Decays,
        *,
        doublet: bool = True,
        state: int = 0,
        routing: ArrayLike = (0, 0),
        **options: Unpack[Options],
    ) -> Estimate:
        """|g| in the amplitude g ε·(p₁ - p₂) of a vector's decay into two pseudoscalars.

        It is that of ρ⁰ → π⁺π⁻, of K*⁺ → K⁰π⁺ and of φ → K⁺K⁻, or of their like with other quarks.
        The first has the flavour factor √2, and the others 1. It exists for a closed channel too.

        Parameters
        ----------
        first, second
            The pseudoscalars, in their ground states and in either order.
        doublet
            Whether the quark that is created stands for u and d, as does any that equals it.
            Give False if it is one flavour, such as s.
        state
            The number of the vector's state, from 0.
        routing
            As for `form_factor`.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion, rho = (qcd.Meson(quark, quark, jpc) for jpc in ("0-+", "1--"))
        >>> print(f"{rho.decay_coupling(pion, pion, rtol=1e-4):.3f}")
        5.248
        """
        settings = settle_current(options)
        found = self._strong((first, second), doublet, state, routing, settings)[0]
        found = judged(found.value, found.error, settings.rtol, found)
        return checked_with(misfit_of([self, first, second]), found, settings.rtol)

    def decay_width(
        self,
        first: Decays,
        second: Decays,
        *,
        doublet: bool = True,
        state: int = 0,
        **options: Unpack[Options],
    ) -> Estimate:
        """The width in GeV into all the charge states, at the model's own masses.

        It is g²p³/(6πM²) times 1 for ρ → ππ, 3/2 for K* → Kπ and 2 for φ → KK, or times 1 without
        `doublet`. A closed channel has the width 0.

        Parameters
        ----------
        first, second
            The pseudoscalars, in their ground states and in either order.
        doublet
            As for `decay_coupling`.
        state
            The number of the vector's state, from 0.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion, rho = (qcd.Meson(quark, quark, jpc) for jpc in ("0-+", "1--"))
        >>> print(f"{rho.decay_width(pion, pion, rtol=1e-3):.3f}")
        0.112
        """
        settings = settle_current(options)
        tighter = settings.tighter(0.4)
        coupling, states = self._strong((first, second), doublet, state, (0, 0), tighter)
        whole, *parts = self._squared_masses(state, (first, second), tighter)
        square = _momentum_squared(whole, *parts)
        # It is positive again below the difference of the masses.
        square = -abs(square) if whole.value < parts[0].value + parts[1].value else square
        return width(states / (6 * math.pi * whole), coupling, square, settings.rtol)

    def _radiative(
        self, other: object, charges: Any, state: int, routing: Any, settings: Settings, q2: Any
    ) -> Estimate:
        self._require((1,), "a radiative decay")
        self._require_photons("a radiative decay")
        daughter = _daughter("pseudoscalar", other)
        if _partner(daughter, self.quark) != self.antiquark:
            raise ValueError("pseudoscalar must have the vector's two quarks")
        rest = checked_charges(charges), detour_of(routing)
        return self._process(
            lambda: _core.currents.radiative(
                self._state_for_core(state, settings), daughter._state_for_core(0, settings), *rest
            ),
            1,
            settings,
            q2=virtuality("q2", q2),
        )[..., 0]

    def radiative_form_factor(
        self,
        pseudoscalar: Decays,
        q2: ArrayLike = 0,
        charges: ArrayLike = PI_PLUS,
        *,
        state: int = 0,
        routing: ArrayLike = (0, 0),
        **options: Unpack[Options],
    ) -> Estimate:
        """G(Q²) in 1/GeV, in the amplitude e G ε^μνρσ of a vector, a pseudoscalar and a photon.

        The phases of both mesons make their decay constants positive.

        Parameters
        ----------
        pseudoscalar
            One of the same quarks, in its ground state.
        q2
            The photon's Q², in GeV².
        charges
            Those of the vector's quark and antiquark. The default serves ρ → πγ of either charge.
            Give (1/2, -1/2) for ω → πγ, and (2/3, -2/3) for J/ψ → η_c γ.
        state
            The number of the vector's state, from 0.
        routing
            As for `form_factor`.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, in the shape of `q2`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion, rho = (qcd.Meson(quark, quark, jpc) for jpc in ("0-+", "1--"))
        >>> print(f"{rho.radiative_form_factor(pion, rtol=1e-3):.2f}")
        0.65
        """
        settings = settle_current(options)
        found = self._radiative(pseudoscalar, charges, state, routing, settings, q2)
        return checked(found, settings.rtol)

    def radiative_width(
        self,
        pseudoscalar: Decays,
        charges: ArrayLike = PI_PLUS,
        *,
        state: int = 0,
        **options: Unpack[Options],
    ) -> Estimate:
        """α G(0)² p³/3 in GeV, at the model's own masses, or 0 if the vector is the lighter.

        Parameters
        ----------
        pseudoscalar
            One of the same quarks, in its ground state.
        charges
            As for `radiative_form_factor`.
        state
            The number of the vector's state, from 0.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion, rho = (qcd.Meson(quark, quark, jpc) for jpc in ("0-+", "1--"))
        >>> print(f"{1e6 * rho.radiative_width(pion, rtol=1e-3):.0f} keV")
        51 keV
        """
        settings = settle_current(options)
        tighter = settings.tighter(0.4)
        coupling = self._radiative(pseudoscalar, charges, state, (0, 0), tighter, 0)
        whole, part = self._squared_masses(state, (pseudoscalar,), tighter)
        square = np.sign(whole.value - part.value) * _momentum_squared(whole, part, 0)
        return width(ALPHA / 3, coupling, square, settings.rtol)
