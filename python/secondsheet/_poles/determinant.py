"""The Fredholm determinant Π(1 - cλᵢ), which vanishes at the poles and nowhere else.

Factors whose cλ is small, or has a small real part, cannot wind around zero, so they are faded out.
What remains is not analytic, but has the same zeros and the same winding numbers.
"""

import cmath
import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import _core
from .._base.arguments import ComplexArray, RealArray
from .._equation.evaluate import Shortcuts
from .._equation.options import Settings
from .._equation.plane import Plane, is_mirrored
from .._equation.spectrum import ROUGH, Spectrum
from .._equation.strip_plane import search_plane
from .._equation.wave import Wave

_FADED, _WHOLE = 0.45, 0.75
_ROUGHEST = 3e-2
"""Where solves are slow. It is lowered where the phase needs it."""
SHARP = 3e-5
"""The next tolerance after `ROUGH`."""
_DEEP = 0.7
"""In exchanged masses: this far into the second sheet, they are for every system."""
_STEEP = 0.02
"""A step whose distance from a branch point shrinks by this factor is not simply halved."""
_MAX_SAMPLES = 5000
_ON_ZERO = "a pole lies on the edge of this part, as far as the solver can tell"


class Unresolved(Exception):
    """A line runs through a zero, or through a point where the determinant is not known."""

    def __init__(self, reason: str, *, near_zero: bool) -> None:
        super().__init__(reason)
        self.near_zero = near_zero


@dataclass(frozen=True)
class Sample:
    """The determinant at one point, with the eigenvalues z = cλ behind it and their errors."""

    z: ComplexArray
    z_errors: RealArray
    sizes: RealArray
    reason: str
    rtol: float
    rough: bool
    """Whether the errors may be those that a single solve aims at."""

    @cached_property
    def _product(self) -> tuple[complex, float]:
        if not math.isfinite(self.z_errors.sum()):
            return math.nan, math.nan
        value, error = 1 + 0j, 0.0
        columns = self.z.tolist(), self.z_errors.tolist(), self.sizes.tolist()
        for z, z_error, size in zip(*columns, strict=True):
            ramp = min((size - _FADED) / (_WHOLE - _FADED), 1)
            factor = 1 - z if ramp == 1 else (1 - z) ** (ramp * ramp * (3 - 2 * ramp) * (ramp > 0))
            blur = z_error if size + z_error > _FADED else 0
            error = error * (abs(factor) + blur) + abs(value) * blur
            value *= factor
        return value, error

    @property
    def value(self) -> complex:
        """NaN where the eigenvalues are not known."""
        return self._product[0]

    @property
    def error(self) -> float:
        return self._product[1]

    @property
    def known(self) -> bool:
        """Whether the phase is."""
        return self.error < 0.2 * abs(self.value)

    @property
    def above_one(self) -> int:
        """How many eigenvalues have a real part above 1."""
        return int(np.sum(self.z.real > 1))

    @property
    def near_zero(self) -> bool:
        """Whether an eigenvalue is nearly 1."""
        return bool(np.min(np.abs(1 - self.z)) < 0.05)

    @property
    def is_flat(self) -> bool:
        """Whether two are near 1, so that a small value does not show that a zero is near."""
        return bool(np.sum(np.abs(1 - self.z) < 0.25) > 1)


def stays_clear(here: ComplexArray, there: ComplexArray) -> bool:
    """Whether each eigenvalue `here` has one `there` that is nearer to it than either is to 1."""
    own = here[:, np.newaxis]
    room = np.minimum(np.abs(1 - own), np.abs(1 - there))
    return bool(np.all(np.any(np.abs(own - there) < 0.8 * room, axis=1)))


def is_small_step(one: Sample, other: Sample) -> bool:
    """Whether no eigenvalue can have gone round 1 between the two samples."""
    return (
        stays_clear(one.z[one.sizes > _WHOLE], other.z)
        and stays_clear(other.z[other.sizes > _WHOLE], one.z)
        and abs(cmath.phase(other.value / one.value)) < 1.2
    )


class Determinant:
    """The determinant of one partial wave as a function of κ. It remembers its samples."""

    def __init__(
        self,
        wave: Wave,
        settings: Settings,
        smallest: float = _FADED,
        plane: Plane | None = None,
    ) -> None:
        self.wave, self.settings, self.plane = wave, settings, plane or search_plane(wave.plane())
        self._spectrum = Spectrum(wave, settings, smallest, smallest == _FADED, regular=True)
        slow = wave.direction or (smallest == _FADED and self.plane.is_slow)
        self.is_slow = bool(slow)
        self._samples: dict[tuple[complex, bool], Sample] = {}

    def _rough_at(self, kappa: complex) -> float:
        deep = -kappa.real > _DEEP * self.plane.beta
        return _ROUGHEST if self.is_slow or deep else ROUGH

    def at(
        self,
        kappas: list[complex],
        rtol: float | None = None,
        rough: bool | None = None,
        held: _core.solve.Held | None = None,
    ) -> list[Sample]:
        """The samples, with eigenvalues good to `rtol` at least.

        By default they are `rough` if that tolerance is. What is `held` passes along them.
        """
        if not rtol:
            for rough_rtol in {self._rough_at(kappa) for kappa in kappas}:
                self.at(
                    [own for own in kappas if self._rough_at(own) == rough_rtol],
                    rough_rtol,
                    rough,
                    held,
                )
            return [self._samples[kappa, is_mirrored(kappa)] for kappa in kappas]
        how = Shortcuts(rough=rtol >= ROUGH if rough is None else rough, held=held)
        keys = [(kappa, is_mirrored(kappa)) for kappa in kappas]
        missing = [
            key
            for key in dict.fromkeys(keys)
            if not (own := self._samples.get(key)) or own.rtol > rtol or own.rough > how.rough
        ]
        for sheet, points, energies in self.plane.by_sheet([kappa for kappa, _ in missing]):
            rows = self._spectrum.at(energies, sheet, rtol, how)
            for kappa, row in zip(points, rows, strict=True):
                z = row.z.conj() if is_mirrored(kappa) else row.z
                reason = row.reason if cmath.isnan(row.z[0]) else "the solver does not converge"
                self._samples[kappa, is_mirrored(kappa)] = Sample(
                    z, row.errors, row.sizes, reason, rtol, how.rough
                )
        return [self._samples[key] for key in keys]

    def known_samples(self) -> dict[complex, Sample]:
        """All so far whose phase is known."""
        return {kappa: own for (kappa, _), own in self._samples.items() if own.known}

    def sharpened(self, kappas: list[complex], rough: float | None = None) -> list[Sample]:
        """The samples, with as much precision as their phases need next to a zero."""
        samples = self.at(kappas, rough)
        for rtol in ROUGH, SHARP, 1e-7, 1e-12:
            blurred = [
                kappa
                for kappa, sample in zip(kappas, samples, strict=True)
                if not sample.known and (sample.near_zero or rtol == ROUGH)
            ]
            if blurred:
                self.at(blurred, rtol)
                samples = self.at(kappas, rough)
        return samples

    def _with_phase(self, kappas: list[complex]) -> list[Sample]:
        blurred = [
            kappa for kappa, own in zip(kappas, self.at(kappas), strict=True) if not own.known
        ]
        for sample in self.at(blurred):
            # One that was refused may do on a finer grid. One that did not converge is too slow.
            if cmath.isnan(sample.value) and not cmath.isnan(sample.z[0]):
                raise Unresolved(sample.reason, near_zero=False)
        for sample in self.at(blurred, ROUGH):
            if not (sample.known or sample.near_zero):
                raise Unresolved(sample.reason, near_zero=False)
        samples = self.sharpened(kappas)
        for sample in samples:
            if not sample.known:
                raise Unresolved(_ON_ZERO, near_zero=True)
        return samples

    def _is_quiet(self, start: complex, end: complex, one: Sample, other: Sample) -> bool:
        """Whether all eigenvalues are small at both ends, with no place near at which they peak."""
        return all(own.sizes[0] + own.z_errors[0] < _FADED for own in (one, other)) and all(
            abs(end - start) < 0.7 * min(abs(start - own), abs(end - own))
            for own in self.plane.branch_points
        )

    def _between(self, start: complex, end: complex) -> complex:
        """The middle of a step, on a logarithmic scale if one end is by a branch point."""
        for point, (near, far) in itertools.product(
            self.plane.branch_points, [(start, end), (end, start)]
        ):
            ratio = abs(near - point) / abs(far - point) if far != point else 1
            if 0 < ratio < _STEEP:
                return _middle(near, far, ratio**0.4)
        return _middle(start, end)

    def along(self, corners: list[complex], halvings: int) -> tuple[ComplexArray, ComplexArray]:
        """Points along a polygon, close enough to follow the phase, and ln of the determinant.

        Each edge is halved at least `halvings` times, unless no eigenvalue matters along it.
        """
        points = corners
        for _ in range(halvings):
            pairs = itertools.pairwise(self.at(points))
            finer = points[:1]
            for (a, b), ends in zip(itertools.pairwise(points), pairs, strict=True):
                finer += [b] if self._is_quiet(a, b, *ends) else [_middle(a, b), b]
            points = finer
        budget = len(self._samples) + _MAX_SAMPLES
        pending = list(itertools.pairwise(points))
        following: dict[complex, complex] = {}
        while pending:
            samples = self._with_phase([point for pair in pending for point in pair])
            coarse = []
            for (start, end), one, other in zip(pending, samples[::2], samples[1::2], strict=True):
                if is_small_step(one, other):
                    following[start] = end
                elif abs(end - start) < 1e-13 or len(self._samples) > budget:
                    near_zero = abs(one.value) < 1e-6
                    reason = _ON_ZERO if near_zero else "the determinant jumps"
                    raise Unresolved(reason, near_zero=near_zero)
                else:
                    between = self._between(start, end)
                    coarse += [(start, between), (between, end)]
            pending = coarse
        path = [corners[0]]
        for _ in following:
            path.append(following[path[-1]])
        values = np.array([sample.value for sample in self.at(path)])
        return np.array(path), np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values))


def _middle(start: complex, end: complex, share: float = 0.5) -> complex:
    # By parts, so that a line along Re κ = -0.0 stays on the second sheet, and on its line.
    x, y = (
        a if a == b else (1 - share) * a + share * b
        for a, b in ((start.real, end.real), (start.imag, end.imag))
    )
    return complex(x, y)
