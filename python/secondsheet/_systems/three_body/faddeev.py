"""What three scalars and three quarks have in common."""

from __future__ import annotations

import cmath
import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import broadcast_shape, check_size, complex_array, flag, integer, real_array
from ..._base.errors import InaccessibleError, warn_accuracy
from ..._base.estimate import Estimate
from ..._base.progress import activity
from ..._equation.evaluate import (
    Observable,
    checked,
    evaluate,
    inverted,
    judged,
    request_for,
    unless_lost,
)
from ..._equation.landmarks import Landmarks
from ..._equation.options import MAX_SQRT_T, Options, Settings, settle
from ..._equation.plane import Place
from ..._equation.wave import Wave
from ..._poles.determinant import Determinant
from ..._poles.identity import identify
from ..._poles.results import Exclusion, Pole, Poles
from ..common import Solvable
from .wave import FaddeevWave

MAX_STATES = 8
MAX_POINTS = 20_000
_MAX_MOMENTUM = 1e3
_MISSED = "the small basis of the search binds fewer states than the equation; mass() gives them"

Core = _core.three_body.ThreeBody


class FaddeevEquation(Solvable):
    """The covariant Faddeev equation λΓ₃ = V S₁S₂ (Γ₁ + Γ₂ + Γ₃), which is solved at √t = iM/2."""

    _LABELS: ClassVar[Mapping[str, Any]] = {}
    _MAX_COUNT = MAX_STATES
    _USUAL_COUNT = 1
    _RTOL = 1e-3
    _AMPLITUDE_RTOL = 0.1
    _ROUGH_DEGREE: ClassVar[int]
    """That of the basis on which poles are sought and followed."""

    @abstractmethod
    def _parts(self) -> tuple[_core.three_body.Numbers, Any, Sequence[_core.solve.Solvable]]:
        """Its quantum numbers, its constituents, and the pairs that bound the continuum."""

    @property
    @abstractmethod
    def _range(self) -> float:
        """That of the force."""

    @property
    def _name(self) -> str | None:
        """That of its wave."""
        return None

    @property
    def _ground_state_hint(self) -> str:
        """What is added where even the ground state is refused."""
        return ""

    @property
    def _components(self) -> tuple[str, ...]:
        return ()

    def _spread(self, found: Estimate) -> Estimate:
        """The amplitude with the axes that users get, from the core's entries along the last."""
        only: Estimate = found[..., 0]
        return only

    @cached_property
    def _cores(self) -> tuple[Core, Core]:
        """The whole equation, and the rough one."""
        parts = self._parts()
        return Core(*parts, self.c or 0, 0), Core(*parts, self.c or 0, self._ROUGH_DEGREE)

    @cached_property
    def _masses(self) -> dict[tuple[int, Settings], Estimate]:
        return {}

    def _wave_on(self, core: Core, marks: Landmarks, **more: Any) -> FaddeevWave:
        names: dict[str, Any] = {"name": self._name, "components": self._components}
        return FaddeevWave(core, marks, self.c, 0, limit=self._cores[0].mass_limit, **names, **more)

    def _wave(self, **labels: Any) -> FaddeevWave:
        # Eigenvalues alone need no landmarks, for which the poles would have to be found.
        marks = Landmarks(((), ()), (0.0, 0.0), (), self._range)
        return self._wave_on(self._cores[0], marks, rough=self._wave_on(self._cores[1], marks))

    def _waves(self, **labels: Any) -> list[Wave]:
        # In √t the threshold of three lies half as high again as that of two.
        mass = self._cores[0].free_mass() / 2
        marks = Landmarks(((mass,), (mass,)), (0.0, 0.0), (), self._range)
        return [self._wave_on(self._cores[1], marks, locate=self._located).facing_coupling()]

    def _waves_with_amplitude(self, of_pole: bool, **labels: Any) -> list[Wave]:
        return self._waves()

    def _request(self, state: object, settings: Settings) -> _core.solve.Request:
        count = integer("state", state, 0, MAX_STATES - 1) + 1
        wave = self._wave().facing_coupling()
        _ = wave.coupling  # It refuses a system without one.
        return request_for(wave, Observable.inverse_eigenvalues, settings, count=count)

    def _mass(self, state: int, settings: Settings, rough: bool = False) -> Estimate:
        request, key = self._request(state, settings), (state, replace(settings, contour=None))
        if rough or settings.contour or key not in self._masses:
            try:
                (square,), (error,) = self._cores[rough].squared_mass(request, settings.threads)
            except InaccessibleError as problem:
                why = f"{problem}{'' if state else self._ground_state_hint}"
                whose = f" of {self._name}" if self._name else ""
                raise InaccessibleError(f"state {state}{whose} is out of reach: {why}") from None
            mass = cmath.sqrt(square.real)
            spread = error / max(
                abs(mass) + math.sqrt(max(abs(square) - error, 0)), math.sqrt(error)
            )
            found = judged(mass if mass.imag else mass.real, spread, settings.rtol, Estimate(0, 0))
            if rough:
                return found
            self._masses[key] = found
        return self._masses[key]

    def _number_of(self, pole: Pole, settings: Settings) -> int:
        return identify(self._waves(), pole, settings)[1]

    def _located(self, pole: Pole, settings: Settings) -> Pole:
        """One of the whole equation, for one of the rough basis."""
        try:
            mass = self._mass(self._number_of(pole, settings), settings)
        except InaccessibleError:
            return replace(pole, error=math.inf, converged=False)
        sqrt_t = complex(mass.value.imag, mass.value.real) / 2
        kind: Any = "tachyon" if sqrt_t.real else "bound"
        error, converged = float(mass.error) / 2, bool(mass.converged)
        return replace(pole, sqrt_t=sqrt_t, error=error, converged=converged, kind=kind)

    def _place_of(self, pole: Pole) -> Place:
        settings = settle({"rtol": FaddeevWave.following_rtol})
        mass = self._mass(self._number_of(pole, settings), settings, rough=True).value
        return 0, (1,), self._waves()[0].plane().kappa(complex(mass.imag, mass.real) / 2, 1)

    def _search(self, sheet: Any, window: object, settings: Settings, **labels: Any) -> Poles:
        found = super()._search(sheet, window, settings)
        rough, top = replace(settings, rtol=self._RTOL), self.threshold / 2
        determinant = Determinant(self._waves()[0], rough)
        (last,) = determinant.at([determinant.plane.kappa(1j * top, 1)], 1e-3)
        try:
            more = self._mass(min(last.above_one, MAX_STATES - 1), rough)
        except InaccessibleError:
            return found
        if not found.window[1][0] <= more.value.real / 2 <= found.window[1][1]:
            return found
        warn_accuracy(_MISSED)
        rest = Exclusion(1, ((0, 0), (0, 0)), _MISSED, ((0, 0), (more.value.real / 2, top)))
        return replace(found, complete=False, excluded=(*found.excluded, rest))

    @staticmethod
    @activity("solving")
    def _solved(
        solve: Callable[[], Estimate], shape: tuple[int, ...], settings: Settings
    ) -> Estimate:
        return checked(unless_lost(solve, shape, settings), settings.rtol)

    @property
    def threshold(self) -> float:
        """The mass past which no state can be found, to about four digits.

        That is 3/2 of the mass of the lightest bound pair. But it always stays 0.2% to 2% short of
        three times the real part of the lightest propagator's pole. That margin is a limit of the
        method, and a shallow state may lie in it.
        """
        return self._cores[0].mass_limit()

    def mass(self, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """That of a state, in GeV for quarks and over m for scalars. A tachyon's is imaginary.

        Parameters
        ----------
        state
            The number of its eigenvalue, from 0.
        options
            `rtol`, which is 1e-3 by default, and the other common `Options`. `angular_nodes` fixes
            the degree.

        Returns
        -------
        A single `Estimate`.

        Raises
        ------
        InaccessibleError
            If there is no such state below the `threshold`.

        Examples
        --------
        >>> print(f"{ThreeScalars([Gaussian(width=1, c=2.5175)]).mass():.2f}")
        2.00
        """
        settings = self._settle(options)
        return self._solved(lambda: self._mass(state, settings), (), settings)

    def eigenvalues(self, mass: ArrayLike, count: int = 1, **options: Unpack[Options]) -> Estimate:
        """λ at each mass, by decreasing real part. Those in the continuum are refused.

        Parameters
        ----------
        mass
            In GeV for quarks, and in the units of `particle_mass` for scalars. It may be complex,
            as M - iΓ/2.
        count
            How many.
        options
            `rtol`, which is 1e-3 by default, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`. For one exchange it leaves out `c`.

        Examples
        --------
        >>> print(f"{ThreeScalars([Gaussian(width=1)]).eigenvalues(2.0)[0]:.3f}")
        0.397
        """
        settings, count = self._settle(options), integer("count", count, 1, MAX_STATES)
        masses = complex_array("mass", mass, 2 * MAX_SQRT_T * self.unit)
        found = evaluate(
            self._wave(),
            Observable.inverse_eigenvalues,
            self.sqrt_t(mass=masses),
            settings,
            count=count,
            given=("mass", masses if masses.imag.any() else masses.real),
        )
        return checked(inverted(found), settings.rtol)

    def _at_mass(
        self, state: int, settings: Settings, solve: Callable[..., Any], *more: Any
    ) -> Estimate:
        """What a method of the core gives for a state, with the effect of its mass's error."""
        mass = self._mass(state, replace(settings, rtol=min(settings.rtol, self._RTOL)))
        sqrt_t = complex(mass.value.imag, mass.value.real) / 2
        values, errors = solve(self._request(state, settings), settings.threads, sqrt_t, *more)
        gap = self._cores[0].free_mass() - mass.value.real
        return Estimate(values, errors + np.abs(values) * mass.error / (gap + self._range / 10))

    def amplitude(
        self,
        k1: ArrayLike,
        k2: ArrayLike,
        state: int = 0,
        *,
        component: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """The whole Γ of a state at rest, where the particles have the momenta kᵢ + P/3.

        The kᵢ add up to 0, and P is (0, 0, 0, iM). The norm is ∫ Γ̄ S₁S₂S₃ Γ d ln λ/dM² = 1, over
        d⁴k₁ d⁴k₂/(2π)⁸. It converges slowly at single points, so the tolerance is loose.

        Parameters
        ----------
        k1, k2
            Real Euclidean momenta in GeV or over m, with their four components along a last axis.
        state
            The number of the state, from 0.
        component
            Whether to give only the Faddeev component Γ₃, whose last force acts between 1 and 2.
        options
            `rtol`, which is 0.1 by default and relative to the largest entry at each point, and the
            other common `Options`.

        Returns
        -------
        An `Estimate`. For a baryon it is that of J_z = J, and has four more axes: its `flavours`,
        and the Dirac index of each quark.

        Examples
        --------
        >>> three = ThreeScalars([Gaussian(width=1, c=2.5)])
        >>> three.amplitude([0.1, 0, 0, 0.2], [[0, 0.3, 0, 0], [0, 0, 0, 0]]).shape
        (2,)
        """
        settings, whole = self._settle(options, amplitude=True), not flag("component", component)
        momenta = {
            name: real_array(name, own, -_MAX_MOMENTUM, _MAX_MOMENTUM)
            for name, own in {"k1": k1, "k2": k2}.items()
        }
        if any(own.shape[-1:] != (4,) for own in momenta.values()):
            raise ValueError("k1 and k2 must each have a last axis of 4 components")
        shape = broadcast_shape(**momenta)[:-1]
        check_size("k1 with k2", math.prod(shape), MAX_POINTS)
        points = np.stack(np.broadcast_arrays(*momenta.values()), axis=-2).reshape(-1, 2, 4)
        order = np.arange(len(points) * self._entries).reshape(*shape, self._entries)

        def solve() -> Estimate:
            found = self._at_mass(state, settings, self._cores[0].amplitude, points.tolist(), whole)
            sizes = np.abs(found.value[order]).max(axis=-1, keepdims=True)
            return judged(
                found.value[order], found.error[order], settings.rtol, found[order], sizes
            )

        return self._spread(self._solved(solve, order.shape, settings))

    @property
    def _entries(self) -> int:
        """How many the core gives for the amplitude at one point."""
        return 1
