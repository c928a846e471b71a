"""The Fredholm determinant Π(1 - cλᵢ), which vanishes at the poles and nowhere else.

Factors with a small |cλ| cannot wind around zero, so they are faded out. What remains is not
analytic, but has the same zeros and the same winding numbers.
"""

import cmath
import itertools
import math
from dataclasses import dataclass

import numpy as np

from .._arguments import ComplexArray
from .._description import Description
from .._estimate import Estimate
from .._options import Settings
from .._spectrum import Spectrum
from .plane import Plane, is_mirrored

_FADED, _WHOLE = 0.45, 0.75
_ROUGH = 1e-3
_MAX_SAMPLES = 20_000


class Unresolved(Exception):
    """A line runs through a zero, or through a point where the determinant is not known."""

    def __init__(self, reason: str, *, near_zero: bool) -> None:
        super().__init__(reason)
        self.near_zero = near_zero


@dataclass(frozen=True)
class Sample:
    """The determinant at one point, with the eigenvalues z = cλ behind it."""

    z: ComplexArray
    value: complex
    error: float
    reason: str
    rtol: float

    @property
    def known(self) -> bool:
        """Whether the phase is."""
        return self.error < 0.2 * abs(self.value)


def _sample(found: Estimate, mirrored: bool, rtol: float) -> Sample:
    z = found.value.conj() if mirrored else found.value
    if not np.isfinite(found.error).all():
        return Sample(z, math.nan, math.nan, found.reason[0], rtol)
    ramp = np.clip((np.abs(z) - _FADED) / (_WHOLE - _FADED), 0, 1)
    factors = np.where(ramp == 1, 1 - z, (1 - z * (ramp < 1)) ** (ramp * ramp * (3 - 2 * ramp)))
    sizes = np.abs(factors)
    errors = np.where(np.abs(z) + found.error > _FADED, found.error, 0)
    error = sum(errors[i] * np.prod(np.delete(sizes + errors, i)) for i in np.flatnonzero(errors))
    return Sample(z, complex(np.prod(factors)), float(error), "the solver does not converge", rtol)


def _is_small_step(one: Sample, other: Sample) -> bool:
    """Whether no eigenvalue can have gone round 1 between the two samples."""
    for here, there in ((one.z, other.z), (other.z, one.z)):
        large = here[np.abs(here) > _WHOLE, np.newaxis]
        room = np.minimum(np.abs(1 - large), np.abs(1 - there))
        if not np.all(np.any(np.abs(large - there) < 0.8 * room, axis=1)):
            return False
    return abs(cmath.phase(other.value / one.value)) < 1.2


class Determinant:
    """The determinant of one partial wave as a function of κ. It remembers its samples."""

    def __init__(self, model: Description, l: int, settings: Settings) -> None:
        self.model, self.l, self.settings = model, l, settings
        self.plane = Plane(model)
        self._spectrum = Spectrum(model, l, settings, _FADED)
        self._samples: dict[tuple[complex, bool], Sample] = {}

    def at(self, kappas: list[complex], rtol: float = _ROUGH) -> list[Sample]:
        """The samples, with eigenvalues good to `rtol` at least."""
        keys = [(kappa, is_mirrored(kappa)) for kappa in kappas]
        missing = [
            k for k in dict.fromkeys(keys) if k not in self._samples or self._samples[k].rtol > rtol
        ]
        for sheet, points, energies in self.plane.by_sheet([kappa for kappa, _ in missing]):
            for kappa, found in zip(points, self._spectrum.at(energies, sheet, rtol), strict=True):
                self._samples[kappa, is_mirrored(kappa)] = _sample(found, is_mirrored(kappa), rtol)
        return [self._samples[key] for key in keys]

    def _with_phase(self, kappas: list[complex]) -> list[Sample]:
        for rtol in (1e-7, 1e-12, None):
            samples = self.at(kappas)
            unknown = [k for k, sample in zip(kappas, samples, strict=True) if not sample.known]
            if not unknown:
                break
            worst = self.at(unknown)[0]
            near_zero = bool(np.min(np.abs(1 - worst.z)) < 0.05)
            if rtol is None or not near_zero:
                raise Unresolved(worst.reason, near_zero=near_zero)
            self.at(unknown, rtol)
        return samples

    def along(self, corners: list[complex]) -> tuple[ComplexArray, ComplexArray]:
        """Points along a polygon, close enough to follow the phase, and ln of the determinant."""
        points = [corners[0]]
        for start, end in itertools.pairwise(corners):
            middle = _middle(start, end)
            points += [_middle(start, middle), middle, _middle(middle, end), end]
        pending = list(itertools.pairwise(points))
        following: dict[complex, complex] = {}
        while pending:
            samples = self._with_phase([point for pair in pending for point in pair])
            coarse = []
            for (start, end), one, other in zip(pending, samples[::2], samples[1::2], strict=True):
                if _is_small_step(one, other):
                    following[start] = end
                elif abs(end - start) < 1e-13 or len(self._samples) > _MAX_SAMPLES:
                    raise Unresolved("the determinant jumps", near_zero=abs(one.value) < 1e-6)
                else:
                    coarse += [(start, _middle(start, end)), (_middle(start, end), end)]
            pending = coarse
        path = [corners[0]]
        for _ in following:
            path.append(following[path[-1]])
        values = np.array([sample.value for sample in self.at(path)])
        return np.array(path), np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values))


def _middle(start: complex, end: complex) -> complex:
    # By parts, so that a line along Re κ = -0.0 stays on the second sheet.
    return complex((start.real + end.real) / 2, (start.imag + end.imag) / 2)
