"""Three identical scalars with a zero-range force."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import integer, one_of, positive_number, real_array, real_number
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._base.progress import activity
from .._equation.evaluate import Observable, checked, evaluate, judged, solved
from .._equation.options import Options, settle
from .._equation.system import System
from .._equation.units import in_degrees
from .._equation.wave import Landmarks, Trimers, Wave
from .._observables import scattering
from .._poles.results import Pole, Poles, Trajectory
from .._poles.search import checked_window
from .._poles.trajectory import trajectory
from .._poles.trimers import find_trimers, level

MAX_COUNT = 12
MAX_INVERSE_A = 100.0
_LARGEST_DIMER = 1e4
"""The a past which the energies of scattering have too few digits."""
_UNSTATED = float(1)
"""An object of its own, so that a mass of 1 that the user states is told from it."""


class ThreeBosons(System):
    """Three identical scalars of mass m, with a zero-range force between each pair, in an s wave.

    The total mass is M = -2i√t in units of m, so three particles at rest have `sqrt_t = 1.5j`.

    Parameters
    ----------
    a
        The pair's scattering length in units of 1/m. It is negative, infinite, or above π/2, and
        the pair is then bound.
    inverse_a
        Instead of `a`, its inverse.
    particle_mass, units
        The mass m in the user's units, and their name. They serve `table`, `in_fm` and the like,
        and the masses that scans and commands print.

    Examples
    --------
    >>> print(f"{ThreeBosons(a=-1.5).mass():.7f}")
    2.6050921
    """

    __module__ = "secondsheet"
    _LABELS: ClassVar = {}
    _PARAMETERS = re.compile("a|inverse_a")
    _PARAMETER_NAMES = "a and inverse_a"

    inverse_a: float
    """1/a."""
    _binding: float

    def __init__(
        self,
        a: float | None = None,
        *,
        inverse_a: float | None = None,
        particle_mass: float = _UNSTATED,
        units: str | None = None,
    ) -> None:
        if (a is None) == (inverse_a is None):
            raise ValueError("give either a, the pair's scattering length, or inverse_a")
        if a is None:
            inverse = real_number("inverse_a", inverse_a)
        elif isinstance(a, float) and math.isinf(a):
            inverse = 0.0
        else:
            a = real_number("a", a)
            inverse = 1 / a if a else -math.inf
        if inverse * math.pi / 2 > 1 - 1e-6:
            raise ValueError(
                f"for 0 < a <= pi/2 the pair has a tachyon in place of the dimer, and a is "
                f"{1 / inverse:.6g}; take a larger or a negative a"
            )
        if inverse < -MAX_INVERSE_A:
            raise ValueError(
                f"a must not be 0, and a negative a must be below {-1 / MAX_INVERSE_A:g}"
            )
        state = vars(self)
        state["inverse_a"] = inverse + 0.0
        state["_given"] = {"inverse_a": self.inverse_a} if a is None else {"a": float(a)}
        if units is not None and particle_mass is _UNSTATED:
            raise ValueError("units needs particle_mass, the mass of one boson in those units")
        if positive_number("particle_mass", particle_mass) != 1 or units is not None:
            self._given["particle_mass"] = float(particle_mass)
        self._name_units(units)
        state["_binding"] = _core.systems.ThreeBosons(inverse, 1).dimer_binding()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.4.0 did not store a mass of 1.
        super().__setstate__({"particle_mass": 1.0} | state)

    @property
    def a(self) -> float:
        """The pair's scattering length."""
        a: float = self._given.get("a", 1 / self.inverse_a if self.inverse_a else math.inf)
        return a

    @property
    def c(self) -> float:
        """1: there is a pole where 1/λ = 1."""
        return 1.0

    @property
    def unit(self) -> float:
        """The particles' mass m, in the user's units."""
        return float(self._given.get("particle_mass", 1))

    @property
    def dimer_mass(self) -> float | None:
        """The mass of the bound pair, if there is one."""
        return 2 - self._binding if self.inverse_a > 0 else None

    @property
    def threshold(self) -> float:
        """The mass of a particle and the dimer, or else 3."""
        return 3 - self._binding

    def _in_unit(self, unit: float) -> Wave:
        masses = 1 / unit, (2 - self._binding) / unit
        # The break-up is the inelastic threshold.
        exchanged = (self._binding or 1) / unit
        marks = Landmarks(((masses[0],), (masses[1],)), masses, (exchanged,), math.inf)
        trimers = Trimers(self.inverse_a, self._binding, unit != 1)
        core = _core.systems.ThreeBosons(self.inverse_a, unit)
        return Wave(core, marks, 1.0, 0, direction=1, trimers=trimers)

    def _wave(self, **labels: Any) -> Wave:
        return self._in_unit(1.0)

    def _waves(self, **labels: Any) -> list[Wave]:
        return [self._wave()]

    def _with_dimer(self, unit: float) -> Wave:
        if not self.inverse_a >= 1 / _LARGEST_DIMER:
            raise ValueError(
                f"particle-dimer scattering needs a dimer, with a from pi/2 to {_LARGEST_DIMER:g}, "
                f"not a = {self.a:g}"
            )
        return self._in_unit(unit)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new model.

        Examples
        --------
        >>> ThreeBosons(a=5).replace(inverse_a=0.1)
        ThreeBosons(inverse_a=0.1)
        """
        lengths = {"a", "inverse_a"} if changes.keys() & {"a", "inverse_a"} else set()
        kept = {name: own for name, own in self._given.items() if name not in lengths}
        return type(self)(**(kept | changes))

    def _varied(self, changes: Mapping[str, float]) -> Self:
        return self.replace(**changes)

    def _table(self) -> dict[str, Any]:
        return {"system": "three-bosons", **self._given, "units": None}

    def _key(self) -> tuple[Any, ...]:
        return "three bosons", self.inverse_a, self.unit

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={own!r}" for name, own in self._given.items())
        return f"ThreeBosons({re.sub('a=-?inf', 'inverse_a=0.0', given)})"

    def inverse_eigenvalues(
        self, sqrt_t: ArrayLike, count: int = 1, *, sheet: int = 1, **options: Unpack[Options]
    ) -> Estimate:
        """1/λᵢ by decreasing Re λ, along a last axis. There is a pole where one of them is 1.

        Parameters
        ----------
        sqrt_t
            iM/2, for Re M up to 3.3.
        count
            How many, up to 12.
        sheet
            The second lies across the cut of the particle and the dimer, or else of all three.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> print(f"{ThreeBosons(a=-1.967963).inverse_eigenvalues(0)[0]:.5f}")
        1.00000
        """
        count = integer("count", count, 1, MAX_COUNT)
        return solved(
            self._wave(), Observable.inverse_eigenvalues, sqrt_t, options, sheet=sheet, count=count
        )

    def poles(
        self,
        *,
        sheet: int | None = None,
        window: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Poles:
        """The tachyon, the trimers, and the virtual trimers or the narrow resonances.

        The result's `excluded` says how near to threshold the search went.

        Parameters
        ----------
        sheet
            1 or 2 to search only that one.
        window
            ((re_min, re_max), (im_min, im_max)) in the plane of √t, to list only the poles there.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        The `Poles`, with what was searched and left out.

        Examples
        --------
        >>> [pole.kind for pole in ThreeBosons(a=5).poles(sheet=1, rtol=1e-4)]
        ['tachyon', 'bound', 'bound']
        """
        sheets = (1, 2) if sheet is None else (one_of("sheet", sheet, (1, 2)),)
        where = None if window is None else checked_window(window)
        return find_trimers(self._wave(), where, sheets, settle(options))

    def mass(self, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """That of one trimer over m: imaginary for a tachyon, and NaN if the state is not bound.

        Parameters
        ----------
        state
            Its number, from 0 for the lowest. A tachyon counts too.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{ThreeBosons(a=5).mass(1, rtol=1e-6):.5f}")
        2.39355
        """
        settings = settle(options)
        pole = level(self._wave(), integer("state", state, 0, MAX_COUNT - 2), settings)
        if pole is None:
            return Estimate(
                math.nan, math.nan, False, "this state is not bound, or is out of reach"
            )
        mass = pole.mass if pole.mass.imag else pole.mass.real
        return checked(judged(mass, 2 * pole.error, settings.rtol, Estimate(0, 0)), settings.rtol)

    @staticmethod
    @activity("solving")
    def critical_a(state: int = 0, mass: float = 3.0, **options: Unpack[Options]) -> Estimate:
        """The scattering length at which a trimer becomes bound, or has another given mass.

        Parameters
        ----------
        state
            Its number, from 0 for the lowest.
        mass
            From 0 to 3.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{ThreeBosons.critical_a(0, rtol=1e-6):.5f}")
        -1.27340
        """
        from scipy.optimize import brentq

        settings = replace(settle(options), keep_going=False)
        state, mass = integer("state", state, 0, 6), real_number("mass", mass, 0, 3)
        # The levels are evenly spaced in u.
        scale = math.sqrt(3 - mass) + 1e-9

        @cache
        def miss(u: float, rtol: float) -> tuple[float, float]:
            wave, own = (
                ThreeBosons(inverse_a=scale * math.sinh(u))._wave(),
                replace(settings, rtol=rtol),
            )
            found = evaluate(
                wave, Observable.inverse_eigenvalues, 0.5j * mass, own, count=state + 1
            )
            return float(found.value[state].real) - 1, float(found.error[state])

        # Past this 1/a, the mass would lie above that of a particle and the dimer.
        angle = math.acos(min(max(mass - 1, 0.5 * mass - 0.4, 0.1) / 2, 1))
        most = (1 - 2 * angle / math.pi) * math.tan(angle) * (1 - 1e-9) if mass < 3 else -1e-9
        ends = math.asinh(-2 / scale), math.asinh(most / scale)
        if not miss(ends[0], 1e-3)[0] > 0 > miss(ends[1], 1e-3)[0]:
            raise InaccessibleError(
                f"no a in reach gives state {state} the mass {mass:g}; choose a lower state, or a "
                "mass nearer to 3"
            )
        u = brentq(lambda u: miss(u, 1e-3)[0], *ends, xtol=1e-4)
        fine = settings.tighter(0.03).rtol
        slope = (miss(u, fine)[0] - miss(u - 1e-2, min(fine, 1e-6))[0]) / 1e-2
        for _ in range(8):
            value, noise = miss(u, fine)
            step = min(-value / slope, ends[1] - u)
            u += step
            if abs(value) < noise + 10 * fine:
                break
        a = 1 / (scale * math.sinh(u))
        error = abs(a / math.tanh(u)) * (1.1 * noise / abs(slope) + 0.03 * abs(step))
        return checked(judged(a, error, settings.rtol, Estimate(0, 0)), settings.rtol)

    def trajectory(
        self, pole: Pole, *, inverse_a: ArrayLike, **options: Unpack[Options]
    ) -> Trajectory:
        """One of the poles, followed to each value of 1/a. An entry is None once it is lost.

        Parameters
        ----------
        pole
            One from `poles`.
        inverse_a
            The values of 1/a.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A `Trajectory`, which is a list with a `Pole` or None for each value.

        Examples
        --------
        >>> three = ThreeBosons(a=-1.3)
        >>> (pole,) = three.poles(sheet=1, rtol=1e-4)
        >>> three.trajectory(pole, inverse_a=[-0.75], rtol=1e-4)[0].kind
        'bound'
        """
        starts = {"inverse_a": self.inverse_a}
        return trajectory(self, pole, starts, {"inverse_a": inverse_a}, settle(options))

    def partial_wave(
        self, sqrt_t: ArrayLike, *, sheet: int = 1, **options: Unpack[Options]
    ) -> Estimate:
        """The s wave of a particle and the dimer, f = 8πM/(k cot δ - ik), conjugated on the axis.

        Parameters
        ----------
        sqrt_t
            iM/2, no further from the threshold than the break-up at M = 3 is.
        sheet
            The second lies across the cut of the particle and the dimer.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{ThreeBosons(a=3).partial_wave(1.44j):.3f}")
        126.533-129.440j
        """
        return solved(self._with_dimer(1.0), Observable.partial_wave, sqrt_t, options, sheet=sheet)

    def scattering_length(self, **options: Unpack[Options]) -> Estimate:
        """That of a particle and the dimer, in units of 1/m.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{ThreeBosons(a=5).scattering_length():.4f}")
        28.5615
        """
        unit = self.threshold / 2
        found = scattering.scattering_length(self._with_dimer(unit), None, settle(options))
        return Estimate(found.value / unit, found.error / unit, found.converged, found.reason)

    def phase_shift(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        degrees: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """δ₀ of a particle and the dimer, in radians. δ(0) is π for each trimer and tachyon.

        Parameters
        ----------
        k
            The momentum of either, in units of m, up to the break-up.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        degrees
            Whether to give degrees rather than radians.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{ThreeBosons(a=3).phase_shift(0.3, rtol=1e-6).value % np.pi:.5f}")
        0.74700
        """
        unit, settings = self.threshold / 2, settle(options)
        wave, momenta = (
            self._with_dimer(unit),
            real_array("k", self._momenta(k, mass, lab_energy), 0),
        )
        energy = (10 - (2 - self._binding) ** 2) / 6
        most = math.sqrt((energy - 1) * (energy + 1))
        past = momenta > most * (1 + 1e-10)
        why = f"the dimer breaks up past k = {most:.8g}; stay below that"
        if past.any() and not settings.keep_going:
            raise InaccessibleError(f"k = {momenta[past][0]:.8g} is out of reach: {why}")
        found = scattering.phase_shift(wave, np.where(past, 0, momenta) / unit, settings)
        return in_degrees(found._blanked(past, why), degrees)
