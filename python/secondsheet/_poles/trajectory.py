"""Following one pole as a parameter of the model changes."""

import itertools
import math
from collections.abc import Callable, Mapping

from .._base.arguments import real_array
from .._base.errors import warn_accuracy
from .._equation.options import Settings
from .._equation.system import System
from .describe import describe
from .determinant import Determinant
from .identity import identify
from .results import Pole
from .zeros import Zero, polish

_ROUGH = 1e-9
_ROUGH_FOR_QUARKS = 1e-5
"""Their solves are slow, so they take fewer and longer steps."""
_MAX_STEPS = 2000


def _valid(determinant: Determinant, zero: Zero | None) -> Zero | None:
    """The zero, unless it has gone onto a cut."""
    plane = determinant.plane
    if zero is None or zero.kappa.imag:
        return zero
    on_cut = zero.kappa.real <= -plane.cut_start or (plane.spacelike_cut and zero.kappa.real >= 1)
    return None if on_cut else zero


def _correct(determinant: Determinant, guess: complex, reach: float, rtol: float) -> Zero | None:
    if not determinant.plane.two_sheets and guess.real <= reach:
        return None
    return _valid(determinant, polish(determinant, guess, reach, rtol))


class _Follower:
    """Predictor and corrector in κ, which is smooth through threshold and through t = 0."""

    def __init__(
        self, family: Callable[[float], Determinant], at: float, kappa: complex, rough: float
    ) -> None:
        self._family, self._at, self.kappa, self._rough = family, at, kappa, rough
        self._velocity = 0j
        self._step = 3 * math.sqrt(rough) * max(abs(at), 1e-3)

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
            zero = _correct(self._family(at), guess, 0.95 * size, self._rough)
            if zero and bool(zero.kappa.imag) != bool(self.kappa.imag):
                self._step, self._velocity = 0.1 * abs(at - self._at), 0j
                self._at, self.kappa = at, zero.kappa
                return True
        return False

    def move_to(self, target: float) -> bool:
        """Whether the pole could be followed all the way."""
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
            zero = None
            if abs(shift) < 0.1 * max(1, abs(self.kappa)) and (self.kappa + shift).imag >= 0:
                reach = (
                    0.25 * abs(shift) + 0.03 * math.sqrt(self._rough) if self._velocity else 3e-3
                )
                zero = _correct(self._family(at), self.kappa + shift, reach, self._rough)
            if zero is None or bool(zero.kappa.imag) != bool(self.kappa.imag):
                self._step = abs(step) / 2
                continue
            self._velocity = (zero.kappa - self.kappa) / step
            self._step = max(self._step, 2 * abs(step))
            self._at, self.kappa = at, zero.kappa
        return False


def _follow(
    family: Callable[[float], Determinant], start: float, pole: Pole, values: list[float]
) -> list[Pole | None]:
    """The pole of `family(start)` at each of the values; None from where it is lost."""
    first = family(start)
    rough = _ROUGH_FOR_QUARKS if first.wave.confined else _ROUGH
    zero = _correct(first, first.plane.kappa(pole.sqrt_t, pole.sheet), 1e-3, rough)
    if zero is None:
        raise ValueError("pole is not a pole of this model; take it from model.poles()")
    found: dict[float, Pole] = {}
    for side in (
        sorted(v for v in values if v >= start),
        sorted((v for v in values if v < start), reverse=True),
    ):
        follower = _Follower(family, start, zero.kappa, rough)
        for value in side:
            if not follower.move_to(value):
                break
            determinant = family(value)
            final = _correct(determinant, follower.kappa, 1e-3, determinant.settings.rtol)
            if final is not None:
                found[value] = describe(determinant, final, min(0.05, 2 * final.kappa.imag or 0.05))
    return [found.get(value) for value in values]


def trajectory(
    system: System,
    pole: Pole,
    starts: Mapping[str, float | None],
    given: Mapping[str, object],
    settings: Settings,
) -> list[Pole | None]:
    """The pole at each value of the one parameter that is `given`, from its value in `starts`."""
    if not isinstance(pole, Pole):
        raise TypeError(f"pole must be a Pole from model.poles(), not {type(pole).__name__}")
    names = [name for name, values in given.items() if values is not None]
    if len(names) != 1:
        raise ValueError(f"give the values of either {' or '.join(given)}, and of one alone")
    (name,) = names
    values = real_array(name, given[name]).ravel().tolist()
    labels = {label: getattr(pole, label) for label in system._LABELS}
    waves = system._waves(**labels)
    parities = [wave.time_parity for wave in waves]
    if len(waves) > 1 and pole.time_parity not in parities:
        place = waves.index(identify(waves, pole, settings)[0])
    else:
        place = parities.index(pole.time_parity) if len(waves) > 1 else 0

    def family(value: float) -> Determinant:
        return Determinant(system.replace(**{name: value})._waves(**labels)[place], settings)

    for value in values:
        family(value)
    start = starts[name]
    poles = _follow(family, waves[0].coupling if start is None else start, pole, values)
    if not all(found and found.converged for found in poles):
        warn_accuracy(f"at some values of {name} the pole was lost, or missed rtol")
    return poles
