"""Following one pole as a parameter of the model changes."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace

from .._base.arguments import real_array
from .._base.errors import warn_accuracy
from .._base.estimate import Estimate
from .._base.progress import activity
from .._equation.options import Settings
from .._equation.plane import Place
from .._equation.system import System
from .._equation.wave import Wave
from .describe import describe
from .determinant import Determinant
from .identity import identify
from .results import Pole, Trajectory
from .zeros import Zero, mirror_gap, polish

_MAX_STEPS = 2000

Family = Callable[[float, Place | None], Determinant]


def _valid(determinant: Determinant, zero: Zero | None) -> Zero | None:
    """The zero, unless it has gone onto a cut."""
    plane = determinant.plane
    if zero is None or zero.kappa.imag:
        return zero
    cuts = [(-math.inf, -plane.cut_start, ""), *plane.real_cuts]
    return None if any(low <= zero.kappa.real <= high for low, high, _ in cuts) else zero


def _correct(determinant: Determinant, guess: complex, reach: float, rtol: float) -> Zero | None:
    if not determinant.plane.two_sheets and guess.real <= reach:
        return None
    return _valid(determinant, polish(determinant, guess, reach, rtol))


class _Follower:
    """Predictor and corrector in κ, which is smooth through threshold and through t = 0."""

    def __init__(
        self, family: Family, at: float, place: Place | None, kappa: complex, rough: float
    ) -> None:
        self._all, self._at, self._rough = family, at, rough
        self._place, self.kappa = place, kappa
        self._velocity, self._error = 0j, 0.0
        self._step = 3 * math.sqrt(rough) * max(abs(at), 1e-3)

    def family(self, at: float) -> Determinant:
        """In the plane that the pole is now followed in."""
        return self._all(at, self._place)

    def _arrive(self, at: float, determinant: Determinant, kappa: complex) -> None:
        place, self.kappa = determinant.plane.recentred(kappa)
        if place and self._place and place[0] != self._place[0]:
            self._velocity = 0j
        elif kappa.imag < 0:
            self._velocity = self._velocity.conjugate()
        self._at, self._place = at, place

    def _advance(self, target: float, step: float) -> float:
        return (
            target
            if 1.01 * step >= abs(target - self._at)
            else self._at + math.copysign(step, target - self._at)
        )

    def _cross_collision(self, target: float) -> bool:
        """Where two poles meet they leave at right angles. Take the one that moves up or right."""
        for jump, size in itertools.product((30, 1e3, 3e4), (1e-4, 1e-3, 1e-2, 5e-2)):
            at = self._advance(target, jump * self._step)
            guess = complex(self.kappa.real + size) if self.kappa.imag else self.kappa + 1j * size
            zero = _correct(determinant := self.family(at), guess, 0.95 * size, self._rough)
            if zero and bool(zero.kappa.imag) != bool(self.kappa.imag):
                self._step, self._velocity = 0.1 * abs(at - self._at), 0j
                self._arrive(at, determinant, zero.kappa)
                return True
        return False

    def move_to(self, target: float) -> bool:
        """Whether the pole could be followed all the way."""
        failures = 0
        for _ in range(_MAX_STEPS):
            if self._at == target:
                return True
            if self._step < 10 * self._rough * max(abs(self._at), 1e-3):
                if not self._cross_collision(target):
                    return False
                continue
            at = self._advance(target, self._step)
            step = at - self._at
            shift = self._velocity * step
            zero, determinant, guess = None, self.family(at), self.kappa + shift
            collides = guess.imag < 0 and determinant.plane.is_symmetric_at(guess.real)
            if abs(shift) < 0.1 * max(1, abs(self.kappa)) and not collides:
                reach = (
                    0.25 * abs(shift) + 0.03 * math.sqrt(self._rough) if self._velocity else 3e-3
                )
                enough = max(self._rough, min(0.02 * reach, 1e-4) if self._velocity else 0)
                zero = _correct(determinant, guess, reach + 2 * self._error, enough)
                if enough > self._rough and (zero.error > 0.02 * reach if zero else failures > 1):
                    # Next to another pole, the determinant is too flat for that.
                    zero = _correct(determinant, guess, reach + 2 * self._error, self._rough)
            if zero is None or bool(zero.kappa.imag) != bool(self.kappa.imag):
                self._step, failures = abs(step) / 2, failures + 1
                continue
            self._error, failures = zero.error, max(failures - 1, 0)
            straight = abs(zero.kappa - guess) < 0.02 * abs(shift)
            self._velocity = (zero.kappa - self.kappa) / step
            self._step = max(self._step, (4 if straight else 2) * abs(step))
            self._arrive(at, determinant, zero.kappa)
        return False


def _follow(
    family: Family, start: float, place: Place | None, pole: Pole, values: list[float]
) -> list[Pole | None]:
    """The pole of `family(start)` at each of the values; None from where it is lost."""
    first = family(start, place)
    rough = first.wave.following_rtol
    kappa = place[2] if place else first.plane.kappa(pole.sqrt_t, pole.sheet)
    zero = _correct(first, kappa, 1e-3, rough)
    if zero is None:
        raise ValueError("pole is not a pole of this model; take it from model.poles()")
    found: dict[float, Pole] = {}
    for side in (
        sorted(v for v in values if v >= start),
        sorted((v for v in values if v < start), reverse=True),
    ):
        follower = _Follower(family, start, *first.plane.recentred(zero.kappa), rough)
        for value in side:
            if not follower.move_to(value):
                break
            determinant = follower.family(value)
            final = _correct(determinant, follower.kappa, 1e-3, determinant.settings.rtol)
            if final is not None:
                found[value] = describe(
                    determinant, final, min(0.05, mirror_gap(determinant, final))
                )
    return [found.get(value) for value in values]


def _wave_like(
    system: System, pole: Pole, settings: Settings
) -> Callable[[System, Place | None], Wave]:
    """What gives the wave of another system that is like the one with this pole."""
    labels = system._labels_of(pole)
    waves = system._waves(**labels)
    parities = [wave.time_parity for wave in waves]
    if len(waves) > 1 and pole.time_parity not in parities:
        which = waves.index(identify(waves, pole, settings)[0])
    else:
        which = parities.index(pole.time_parity) if len(waves) > 1 else 0

    def wave_of(other: System, at: Place | None) -> Wave:
        # Unequal masses have one class of states where equal ones have two.
        own = other._waves(**labels, **({"place": at} if at else {}))
        return own[min(which, len(own) - 1)]

    return wave_of


def mass_nearby(
    system: System, pole: Pole, settings: Settings, place: Place | None
) -> Callable[[System], Estimate]:
    """What gives M - iΓ/2 in the user's units, for a system in which the pole has hardly moved."""
    wave_of = _wave_like(system, pole, settings)

    def mass(other: System) -> Estimate:
        determinant = Determinant(wave_of(other, place), settings)
        plane = determinant.plane
        kappa = place[2] if place else plane.kappa(pole.sqrt_t, pole.sheet)
        reach = 1e-3 if other is system else 0.05 * max(abs(kappa), plane.scale_at(kappa))
        if (zero := _valid(determinant, polish(determinant, kappa, reach, settings.rtol))) is None:
            raise ValueError("pole is not a pole of this model; take it from model.poles()")
        sqrt_t = plane.sqrt_t(zero.kappa)
        error = plane.error_of_t(zero.kappa, zero.error) / (2 * abs(sqrt_t))
        moved = determinant.wave.reported(replace(pole, sqrt_t=sqrt_t, error=error))
        value = other.unit * (moved.mass if zero.kappa.imag or sqrt_t.real else moved.mass.real)
        return Estimate(value, 2 * other.unit * moved.error, error <= settings.rtol * abs(sqrt_t))

    return mass


@activity("following the pole")
def trajectory(
    system: System,
    pole: Pole,
    name: str,
    start: float | None,
    given: object,
    settings: Settings,
    place: Place | None,
) -> Trajectory:
    """The pole at each `given` value of a parameter, from its value `start` and the `place`."""
    values = real_array(name, given).ravel().tolist()
    wave_of = _wave_like(system, pole, settings)

    def changed(value: float) -> System:
        return (
            system.replace(**{name: value})
            if name in ("c", "beta")
            else system._varied({name: value})
        )

    def family(value: float, at: Place | None) -> Determinant:
        return Determinant(wave_of(changed(value), at), settings)

    for value in values:
        family(value, place)
    first = wave_of(system, None).coupling if start is None else start
    poles = _follow(family, first, place, pole, values)
    if not all(found and found.converged for found in poles):
        warn_accuracy(f"at some values of {name} the pole was lost, or missed rtol")
    # A mass moves the unit m too.
    pairs = zip(poles, values, strict=True)
    poles = [own and replace(own, _unit=changed(value).unit) for own, value in pairs]
    followed = Trajectory(poles, name, values)
    followed._named = bool(pole.wave)
    return followed
