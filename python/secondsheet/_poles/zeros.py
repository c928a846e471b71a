"""Counting and locating the determinant's zeros in a rectangle of the κ plane."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.arguments import MIN_RTOL, RealArray
from .._equation.cell import SPLITS, Cell
from .._equation.spectrum import ROUGH
from .determinant import SHARP, Determinant, Sample, Unresolved
from .secant import secant

_MAX_ONE_BY_ONE, _MAX_DESCENT = 6, 10
_BINDING_SLACK = 300
"""Times the tolerance: the relative error that κ may have, however near it is to threshold."""
_LONG_RANGE = 0.04
"""With a lighter exchange the harmonics fall only as a power, and the slack grows."""
_TOGETHER = 0.03
"""Of a stretch: eigenvalues that pass 1 closer together than this are each followed alone."""
_CLOSE = 2e-3
"""Of a cell's size: the step at which a rough search hands over to the precise one."""


@dataclass(frozen=True)
class Zero:
    """A zero in the upper half plane or on the real axis, with its error."""

    kappa: complex
    error: float
    norm_sign: int | None = None
    """If the way in which it was found tells that."""

    @property
    def weight(self) -> int:
        """How many zeros it stands for, with its mirror image."""
        return 2 if self.kappa.imag else 1


class Bracket(NamedTuple):
    """A stretch of the real axis on which an eigenvalue passes 1, and about where it does."""

    stretch: Cell
    guess: float
    state: int | None = None
    """Its place among the real eigenvalues, if others pass with it, as degenerate ones do."""


def _real_ones(sample: Sample) -> tuple[RealArray, RealArray]:
    """The real eigenvalues from the largest down, and their errors."""
    real = np.flatnonzero(np.abs(sample.z.imag) <= sample.z_errors)
    order = real[np.argsort(-sample.z.real[real], kind="stable")]
    return sample.z.real[order], sample.z_errors[order]


def mirror_gap(determinant: Determinant, zero: Zero) -> float:
    """The distance to a zero's mirror image, if that is another zero of the same function."""
    symmetric = determinant.plane.is_symmetric_at(zero.kappa.real)
    return 2 * zero.kappa.imag * symmetric or math.inf


def count_zeros(determinant: Determinant, cell: Cell) -> tuple[int, complex]:
    """The number of zeros, mirror images included, and roughly where they are."""
    corners = [
        complex(cell.right, cell.low),
        complex(cell.right, cell.high),
        complex(cell.left, cell.high),
        complex(cell.left, cell.low),
    ]
    halvings = 2 if cell.splits < 3 else 1 if cell.splits < 7 else 0
    path, logarithm = determinant.along(corners + corners[:1] if cell.low else corners, halvings)
    turns = (logarithm[-1] - logarithm[0]).imag / math.pi
    count = round(turns)
    if count < 0 or abs(turns - count) > 0.3:
        raise Unresolved("the determinant is not analytic", near_zero=False)
    moment = np.sum((path[1:] + path[:-1]) / 2 * np.diff(logarithm)) / (
        1j * math.pi * max(count, 1)
    )
    return count, complex(moment if cell.low else moment.real)


def _enough(determinant: Determinant, kappa: complex, rtol: float) -> float:
    """The error of κ that gives √t its tolerance. Where solves are quick, they go on past that."""
    if not determinant.is_slow:
        return 0.0
    plane, rtol = determinant.plane, min(rtol, determinant.settings.rtol)
    slope = plane.error_of_t(kappa, 1e-9) / 1e-9
    slack = _BINDING_SLACK * max(1, _LONG_RANGE / (plane.range or 1e-10))
    return rtol * min(0.5 * abs(plane.sqrt_t(kappa)) ** 2 / slope, slack * abs(kappa))


def polish(
    determinant: Determinant,
    start: complex,
    reach: float,
    rtol: float,
    cell: Cell | None = None,
    state: int | None = None,
) -> Zero | None:
    """The zero that the `secant` method finds; real if `start` is. `state` is a `Bracket`'s."""
    final, held = max(MIN_RTOL, 0.05 * rtol), _core.solve.Held()

    def sample(kappa: complex, precision: float, rough: bool) -> tuple[complex, float]:
        (found,) = determinant.at([kappa], precision, rough, held)
        if state is not None:
            z, errors = _real_ones(found)
            return (1 - z[state], errors[state]) if state < len(z) else (math.nan, math.nan)
        return found.value if kappa.imag else found.value.real, found.error

    if not cell:
        determinant.at([start])  # This tells the precise solves how many eigenvalues they need.
    enough, scale = _enough(determinant, start, rtol), determinant.plane.scale_at(start)
    if not (root := secant(sample, start, reach, final, cell, enough, scale)):
        return None
    kappa, error = root
    if not determinant.plane.is_symmetric_at(kappa.real):
        return Zero(kappa, error)
    return Zero(complex(kappa.real, abs(kappa.imag) if abs(kappa.imag) > error else 0), error)


def brackets_between(determinant: Determinant, left: float, right: float) -> list[Bracket]:
    """One for each eigenvalue that passes 1 between two real κ."""
    one, other = (_real_ones(end)[0] for end in determinant.at([complex(left), complex(right)]))
    low, high = sorted((int(np.sum(one > 1)), int(np.sum(other > 1))))
    if low == high:
        return []
    narrow = right - left < 1e-9
    if high <= min(len(one), len(other)):
        first, last = one[low:high], other[low:high]
        shares = (1 - first) * last / (last - first)
        if np.abs(first - last).max() < 0.5 and np.ptp(shares) < _TOGETHER:
            stretch, places = Cell(left, right, 0.0, 0.0), left + shares * (right - left)
            states = range(low, high) if high - low > 1 else [None]
            found = zip(places.tolist(), states, strict=True)
            return sorted((Bracket(stretch, *own) for own in found), key=lambda own: own.guess)
    if narrow:
        return []
    middle = left + SPLITS[0] * (right - left)
    return brackets_between(determinant, left, middle) + brackets_between(
        determinant, middle, right
    )


def _on_axis(determinant: Determinant, brackets: list[Bracket], rtol: float) -> list[Zero] | None:
    """The zero of each bracket; None if one is not found."""
    zeros = []
    for stretch, guess, state in brackets:
        zero = polish(determinant, complex(guess), stretch.size, rtol, stretch, state)
        if not (zero and stretch.holds(zero.kappa)):
            return None
        zeros.append(zero)
    return zeros


def rising_roots(determinant: Determinant, cell: Cell, rtol: float) -> list[Zero] | None:
    """The real zeros of a cell with no count round it, for eigenvalues that are real there.

    None unless each that is not small rises all the way towards threshold.
    """
    places = cell.left + (cell.right - cell.left) * np.linspace(0, 1, 7) ** 3
    samples = determinant.sharpened([complex(x) for x in places])
    if not all(sample.known for sample in samples):
        return None
    for near, far in itertools.pairwise(np.sort(sample.z.real)[::-1] for sample in samples):
        large = int(np.sum(far > 0.6))
        if large > len(near) or np.any(near[:large] < far[:large]):
            return None
    zeros = []
    for left, right in itertools.pairwise(places.tolist()):
        found = _on_axis(determinant, brackets_between(determinant, left, right), rtol)
        if found is None:
            return None
        zeros += [replace(zero, norm_sign=determinant.wave.time_parity) for zero in found]
    return zeros if len(zeros) == samples[0].above_one - samples[-1].above_one else None


def _guess(samples: dict[complex, Sample], cell: Cell, known: list[complex]) -> complex | None:
    """The nearest place in the cell at which an eigenvalue, continued in a straight line, is 1."""
    guesses = []
    for kappa, sample in samples.items():
        other = min(
            samples.keys() - {kappa}, key=lambda own: (abs(own - kappa), own.real, own.imag)
        )
        for z in sample.z[np.abs(1 - sample.z) < 0.6].tolist():
            change = complex(min(samples[other].z - z, key=abs))
            step = (1 - z) * (other - kappa) / (change or 1e-100)
            aim = complex((kappa + step).real, abs((kappa + step).imag))
            if cell.holds(aim) and all(abs(aim - own) > 0.5 * abs(step) for own in known):
                guesses.append((abs(step), aim))
    return min(guesses, key=lambda guess: guess[0])[1] if guesses else None


def _descend(
    determinant: Determinant, cell: Cell, found: list[Zero]
) -> tuple[complex, float] | None:
    """Roughly another zero and its error, by Muller's method on rough samples."""
    images = [own for zero in found for own in {zero.kappa, zero.kappa.conjugate()}]
    samples = {
        kappa: sample
        for kappa, sample in determinant.known_samples().items()
        if cell.holds(kappa) and all(abs(kappa - own) > _CLOSE * cell.size for own in images)
    }
    kappa = _guess(samples, cell, images) if len(samples) > 2 else None
    step, strays = 0.1 * cell.size, 0
    for _ in range(_MAX_DESCENT):
        if kappa is None or kappa in samples or kappa in images or strays > 1:
            return None
        (sample,) = determinant.at([kappa])
        (sample,) = [sample] if sample.known else determinant.at([kappa], ROUGH)
        if not sample.known and sample.is_flat:
            (sample,) = determinant.at([kappa], SHARP)
        if not sample.known:
            return (kappa, max(_CLOSE * cell.size, step / 10)) if sample.near_zero else None
        samples[kappa] = sample
        points = np.array([*samples])
        points = points[np.argsort(np.abs(points - kappa), kind="stable")[:3]]
        values = [samples[own].value / np.prod(np.subtract(own, images)) for own in points.tolist()]
        parabola = np.linalg.solve(np.vander(points - kappa), values)
        aim = kappa + complex(min(np.roots(parabola), key=abs, default=0))
        aim, step = complex(aim.real, abs(aim.imag)), abs(aim - kappa)
        if step < _CLOSE * cell.size and cell.holds(aim):
            return aim, step
        kappa, strays = cell.nearest(aim), strays + (not cell.holds(aim))
    return None


def _one_by_one(
    determinant: Determinant, cell: Cell, count: int, found: list[Zero], rtol: float
) -> list[Zero] | None:
    """All `count` zeros of a cell, with those `found`, if that takes no counts of its parts."""
    while sum(zero.weight for zero in found) < count:
        if (rough := _descend(determinant, cell, found)) is None:
            return None
        kappa, distance = rough
        reach = max(5 * distance, _CLOSE * cell.size)
        start = complex(kappa.real) if kappa.imag < distance and not cell.low else kappa
        zero = polish(determinant, start, reach, rtol)
        if not (zero and cell.holds(zero.kappa)):
            return None
        if any(abs(zero.kappa - own.kappa) < 10 * (zero.error + own.error) for own in found):
            return None
        found = [*found, zero]
    return found if sum(zero.weight for zero in found) == count else None


def locate(determinant: Determinant, cell: Cell, rtol: float) -> tuple[int, list[Zero]]:
    """The count in a cell, and the zeros that could be located."""
    count, centre = count_zeros(determinant, cell)
    if count == 0:
        return 0, []
    lone = determinant.is_slow and count == 2 and cell.low
    if lone and (zeros := _one_by_one(determinant, cell, count, [], rtol)):
        return count, zeros
    if count == (2 if cell.low else 1):
        middle = complex(
            (cell.left + cell.right) / 2, (cell.low + cell.high) / 2 if cell.low else 0
        )
        zero = polish(determinant, centre if cell.holds(centre) else middle, cell.size, rtol, cell)
        if zero and cell.holds(zero.kappa) and zero.weight == count:
            return count, [zero]
    brackets = [] if cell.low else brackets_between(determinant, cell.left, cell.right)
    if len(brackets) == count and (zeros := _on_axis(determinant, brackets, rtol)):
        return count, zeros
    if determinant.is_slow and len(brackets) < count <= _MAX_ONE_BY_ONE:
        real = _on_axis(determinant, brackets, rtol)
        if real is not None and (zeros := _one_by_one(determinant, cell, count, real, rtol)):
            return count, zeros
    for fraction in SPLITS if cell.size > 1e-12 else ():
        try:
            parts = [locate(determinant, half, rtol) for half in cell.parts(fraction)]
        except Unresolved:
            continue
        if sum(part[0] for part in parts) == count:
            return count, parts[0][1] + parts[1][1]
    if cell.size > 1e-4:
        return count, []
    # Closer together than the solver's precision can tell apart.
    blurred = Zero(complex(cell.left, cell.low), 1.5 * cell.size)
    return count, [blurred] * (count // blurred.weight)
