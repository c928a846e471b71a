"""Three identical scalars with a zero-range force."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any, ClassVar, Self, Unpack

from ... import _core
from ..._base.arguments import integer, positive_number, real_number
from ..._base.errors import InaccessibleError
from ..._base.estimate import Estimate
from ..._base.progress import activity
from ..._equation.cell import Cell
from ..._equation.evaluate import Observable, checked, evaluate, judged
from ..._equation.landmarks import Landmarks
from ..._equation.options import Options, Settings, settle
from ..._equation.units import Energy, scaled
from ..._equation.wave import Wave
from ..._observables.cross_sections import of_one_wave
from ..._observables.wave_sum import LEAST_K
from ..._poles.axis import level
from ..._poles.secant import secant
from ..scattering import Channel, Entrance, Scattering, Waves
from .wave import DimerWave, TrimerWave

MAX_COUNT = 12
MAX_INVERSE_A = 100.0
_LARGEST_DIMER = 1e4
"""The a past which the energies of scattering have too few digits."""
_NEARLY_STRAIGHT = 0.2
"""Over so much of ln a, an eigenvalue is."""
_UNSTATED = float(1)
"""An object of its own, so that a mass of 1 that the user states is told from it."""


class ThreeBosons(Scattering):
    """Three identical scalars of mass m, with a zero-range force between each pair, in an s wave.

    The total mass is M = -2i√t in units of m, so three particles at rest have `sqrt_t = 1.5j`.
    Energies reach to Re M = 3.3. The second sheet lies across the cut of a particle and the dimer,
    or else of all three. Those two also scatter, up to the break-up at M = 3.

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
    _HAS_C = False
    _MAX_COUNT = MAX_COUNT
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

    def _in_unit(self, unit: float) -> tuple[_core.solve.Solvable, Landmarks, float, int]:
        """What any `Wave` is made of."""
        masses = 1 / unit, (2 - self._binding) / unit
        # The break-up is the inelastic threshold.
        exchanged = (self._binding or 1) / unit
        marks = Landmarks(((masses[0],), (masses[1],)), masses, (exchanged,), math.inf)
        return _core.systems.ThreeBosons(self.inverse_a, unit), marks, 1.0, 0

    def _wave(self, **labels: Any) -> Wave:
        return TrimerWave(*self._in_unit(1.0), inverse_a=self.inverse_a, binding=self._binding)

    def _on_shell(self, channels: object, **labels: Any) -> Wave:
        self._no_channel(channels=channels)
        if not self.inverse_a >= 1 / _LARGEST_DIMER:
            raise ValueError(
                f"particle-dimer scattering needs a dimer, with a from pi/2 to {_LARGEST_DIMER:g}, "
                f"not a = {self.a:g}"
            )
        return self._wave()

    def _entrance(self, channel: Channel, **labels: Any) -> Entrance:
        self._no_channel(channel=channel)
        self._on_shell(None)
        unit, energy = self.threshold / 2, (10 - (2 - self._binding) ** 2) / 6
        most = math.sqrt((energy - 1) * (energy + 1))
        why = f"the dimer breaks up past k = {most:.8g}; stay below that"
        return Entrance(DimerWave(*self._in_unit(unit)), self._particles(), unit, most, why)

    def _cross_section(self, energy: Energy, waves: Waves, settings: Settings) -> Estimate:
        self._no_channel(initial=waves.initial, final=waves.final)
        entrance = self._entrance(None)
        return scaled(self._at(entrance, energy, of_one_wave, settings, LEAST_K), entrance.unit**-2)

    def _value_of(self, name: str) -> float:
        if name == "a":
            raise ValueError("a passes through infinity, so follow the pole in inverse_a")
        return self.inverse_a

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

    def _table(self) -> dict[str, Any]:
        return {"system": "three-bosons", **self._given, "units": None}

    def _key(self) -> tuple[Any, ...]:
        return "three bosons", self.inverse_a, self.unit

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={own!r}" for name, own in self._given.items())
        return f"ThreeBosons({re.sub('a=-?inf', 'inverse_a=0.0', given)})"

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
        settings = replace(settle(options), keep_going=False)
        state, mass = integer("state", state, 0, 6), real_number("mass", mass, 0, 3)
        # The levels are evenly spaced in u.
        scale = math.sqrt(3 - mass) + 1e-9

        def miss(u: complex, rtol: float, _: bool = False) -> tuple[float, float]:
            wave = ThreeBosons(inverse_a=scale * math.sinh(u.real))._wave()
            own = replace(settings, rtol=rtol)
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
        low, high = ends
        while high - low > _NEARLY_STRAIGHT:
            middle = (low + high) / 2
            low, high = (middle, high) if miss(middle, 1e-3)[0] > 0 else (low, middle)
        fine, within = settings.tighter(0.03).rtol, Cell(*ends, 0.0, 0.0)
        if not (root := secant(miss, complex(low + high) / 2, 1.0, fine, within)):
            raise InaccessibleError(f"the a of state {state} could not be located; change rtol")
        u = root[0].real
        a = 1 / (scale * math.sinh(u))
        error = abs(a / math.tanh(u)) * root[1]
        return checked(judged(a, error, settings.rtol, Estimate(0, 0)), settings.rtol)
