"""Following one pole as a parameter of the model changes."""

import math
from collections.abc import Callable

from .describe import describe
from .determinant import Determinant
from .results import Pole
from .zeros import Zero, polish

_ROUGH = 1e-6
_MAX_STEPS = 2000


def _valid(determinant: Determinant, zero: Zero | None) -> Zero | None:
    """The zero, unless it has gone onto a cut."""
    plane = determinant.plane
    if zero is None or (not zero.kappa.imag and zero.kappa.real <= -plane.cut_start):
        return None
    return zero


def _correct(determinant: Determinant, guess: complex, reach: float, rtol: float) -> Zero | None:
    if not determinant.plane.two_sheets and guess.real <= reach:
        return None
    return _valid(determinant, polish(determinant, guess, reach, rtol))


class _Follower:
    """Predictor and corrector in κ, which is smooth through threshold and through t = 0."""

    def __init__(self, family: Callable[[float], Determinant], at: float, kappa: complex) -> None:
        self._family, self._at, self.kappa = family, at, kappa
        self._velocity = 0j
        self._step = 1e-4 * max(abs(at), 1e-3)

    def _across_collision(self, determinant: Determinant) -> Zero | None:
        """Where two poles meet they leave at right angles. Take the one that moves up or right."""
        for size in (1e-4, 1e-3, 1e-2):
            guess = complex(self.kappa.real + size) if self.kappa.imag else self.kappa + 1j * size
            zero = _correct(determinant, guess, 3 * size, _ROUGH)
            if zero and bool(zero.kappa.imag) != bool(self.kappa.imag):
                return zero
        return None

    def move_to(self, target: float) -> bool:
        """Whether the pole could be followed all the way."""
        for _ in range(_MAX_STEPS):
            if self._at == target:
                return True
            remaining = target - self._at
            step = math.copysign(min(self._step, abs(remaining)), remaining)
            shift = self._velocity * step
            guess = self.kappa + shift
            stuck = self._step < 1e-7 * max(abs(self._at), 1e-3)
            if stuck:
                step = math.copysign(min(30 * self._step, abs(remaining)), remaining)
            at = target if step == remaining else self._at + step
            if stuck:
                zero = self._across_collision(self._family(at))
                if zero is None:
                    return False
            elif abs(shift) > 0.1 * max(1, abs(self.kappa)) or guess.imag < 0:
                zero = None
            else:
                reach = 0.25 * abs(shift) + 1e-5 if self._velocity else 1e-2
                zero = _correct(self._family(at), guess, reach, _ROUGH)
            if zero is None:
                self._step = abs(step) / 2
                continue
            self._velocity = 0j if stuck else (zero.kappa - self.kappa) / step
            self._step = max(self._step, 2 * abs(step)) if abs(step) > 0.4 * self._step else self._step
            self._at, self.kappa = at, zero.kappa
        return False


def follow(
    family: Callable[[float], Determinant], start: float, pole: Pole, values: list[float]
) -> list[Pole | None]:
    """The pole of `family(start)` at each of the values; None from where it is lost."""
    first = family(start)
    zero = _correct(first, first.plane.kappa(pole.sqrt_t, pole.sheet), 1e-3, _ROUGH)
    if zero is None:
        raise ValueError("pole is not a pole of this model; take it from model.poles()")
    found: dict[float, Pole] = {}
    for side in (sorted(v for v in values if v >= start), sorted((v for v in values if v < start), reverse=True)):
        follower = _Follower(family, start, zero.kappa)
        for value in side:
            if not follower.move_to(value):
                break
            determinant = family(value)
            final = _correct(determinant, follower.kappa, 1e-3, determinant.settings.rtol)
            if final is not None:
                found[value] = describe(determinant, final, min(0.05, 2 * final.kappa.imag or 0.05))
    return [found.get(value) for value in values]
