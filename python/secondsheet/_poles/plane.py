"""The plane of κ = √(1 + t), in which both sheets meet, and what a model has in it.

Re κ > 0 is the first sheet and Re κ < 0 the second. Every function has f(κ*) = f(κ)*.
"""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from .._base.arguments import ComplexArray
from .._equation.wave import Confinement, Sheet, Wave
from .results import Pole

_NO_THRESHOLD = 21.0
"""A point past every window, from which κ is measured if there is no threshold."""
_BELOW_DECAY = 0.002
"""In exchanged masses: how near the search comes to where an unstable particle decays."""
_SPACELIKE = "on the cut along t > 0, across which a wave turns into that of the other parity"

Place = tuple[int, Sheet, complex]
"""A channel, a sheet, and that channel's κ on it."""


class Plane:
    """Where one wave has its thresholds and cuts."""

    def __init__(self, wave: Wave) -> None:
        marks = wave.landmarks
        masses = marks.poles
        lightest = masses[0][0], masses[1][0]
        self.beta, self.range = marks.lightest, marks.range
        """The lightest exchanged mass, which is infinite for an entire kernel, and the range."""
        self.width = marks.width
        self.threshold = (lightest[0].real + lightest[1].real) / 2
        """Im √t at κ = 0. It is 1 unless the lightest pole of a propagator is complex."""
        self.two_sheets = self.beta > 0 and not any(mass.imag for mass in lightest)
        self.axis_only = not self.two_sheets
        """Whether the default search keeps to the axes."""
        gaps = [self.beta] + [own[1].real - own[0].real for own in masses if len(own) > 1]
        self.inelastic = self.threshold + min(gaps) / 2
        """Im √t at the next threshold."""
        self.elastic_height = math.sqrt(self.inelastic**2 - self.threshold**2)
        sums = {(one + other) / 2 for one in masses[0] for other in masses[1]}
        self.pair_thresholds = sorted({own.real for own in sums if not own.imag})
        """Im √t wherever two particles can go on shell, and an eigenvalue can have a cusp."""

        # The second sheet's cut starts at p² = -β²/4, or else at the pseudothreshold t = -a².
        # Quarks are never on shell, and have no such cut.
        a = self.asymmetry = abs(lightest[0].real - lightest[1].real) / 2 * (not wave.confined)
        beta = min((mass.real for mass in marks.exchanged if not mass.imag), default=math.inf)
        beta = marks.least_transfer or beta
        middle = (1 + a * a - beta**2 / 4) / 2
        t = -middle - math.sqrt(middle**2 - a * a) if middle > a else -a * a
        self.cut_start = math.sqrt(1 + t) if t > -0.999 else min(beta, 2) / 2 / math.sqrt(1 - a * a)
        """The cut is κ < -cut_start."""
        self.diverges_at_cut = middle > a or not a
        """Whether τ f_l can be infinite where the cut starts."""
        self.arc_tip: complex | None = None
        """For unequal masses, the cut also follows the circle |t| = a, beyond κ = -arc_tip*."""
        if a and middle > -a:
            self.arc_tip = cmath.sqrt(1 - a * cmath.exp(-1j * math.acos(min(middle / a, 1))))

        self.spacelike_cut = bool(wave.spin and wave.spin.odd_in_sqrt_t)
        """Whether the real axis is a cut for |κ| > 1."""
        self.joined = 0.9 * self.elastic_height, 0.07 * self.elastic_height
        """Cells straddle the elastic cut up to the first of these, and part of the second."""
        self.elastic_threshold = self.threshold
        if not wave.scatters and self.two_sheets:
            # An odd state vanishes on shell, so its first cut is the inelastic one, if any.
            self.threshold, self.two_sheets = min(self.inelastic, _NO_THRESHOLD), False
            self.cut_start, self.arc_tip = 0.0, None
        self.complex_exchanges = [mass for mass in marks.exchanged if mass.imag > 0]
        sums |= {one + mass / 2 for one in sums for mass in self.complex_exchanges}
        self.deepest = math.inf
        """The default search keeps -Re κ below this."""
        self.reach = 0.8 if wave.direction or wave.coupled or a else 1.4
        """It also keeps -Re κ below this many times beta."""
        self.top = math.inf
        """No search goes to a larger Im √t. If that is above the threshold, a point past it stands
        for the one straight below, which adds no zero and changes no winding number."""
        height = min(0.9 * (self.inelastic - self.elastic_threshold), self.width)
        self.default_window = (0.0, 1.0), (0.0, min(self.elastic_threshold + height, 2.0))
        self.complex_thresholds = [complex(m.imag, m.real) for m in sums if m.imag > 0]
        """Branch points in √t, from which cuts run straight up."""
        if wave.confined:
            self._confine(wave.confined)
        if wave.trimers and not wave.trimers.as_two_bodies:
            # The exchange between a particle and the dimer has its cut below M² = 2m_d² + 1.
            self.cut_start = math.sqrt(wave.trimers.binding * (2 - wave.trimers.binding)) / 2
        if marks.crossed and a:
            # Its cuts on the second sheet are not mapped. The lighter particle can be made twice.
            self.two_sheets, self.axis_only = False, True
            made = min(mass.real for mass in lightest) + marks.crossed / 2
            self.inelastic = min(self.inelastic, made)
            self.elastic_height = math.sqrt(max(self.inelastic**2 - self.threshold**2, 0))
            if made < self.threshold:
                self.top = made - _BELOW_DECAY * marks.crossed
            self.default_window = (0.0, 1.0), (0.0, min(self.top, self.threshold))

    def _confine(self, quarks: Confinement) -> None:
        """No exchange goes on shell, and the second sheet's only cut starts at t = 0."""
        self.two_sheets, self.axis_only = quarks.two_sheets, False
        self.top = quarks.reach - 0.03 * self.width
        self.inelastic = min(self.top, self.threshold + 2 * self.width)
        self.elastic_height = math.sqrt(max(self.inelastic**2 - self.threshold**2, 0))
        self.joined = 0.9 * self.elastic_height, 0.07 * self.elastic_height
        self.diverges_at_cut = False
        self.cut_start = 0.99 * self.threshold
        self.deepest = 0.6 * min(self.width, self.threshold)
        sides = [
            0.8 * start.real for start in self.complex_thresholds if start.real > 0.1 * self.width
        ]
        right = min([0.3 * self.width, *sides])
        if self.top < self.threshold:
            # Complex states lie as far from the axis as the quarks' branch points do.
            right = max([0, *(start.real for start in self.complex_thresholds)]) + self.width / 2
            self.complex_thresholds = []
        self.default_window = (0.0, right), (0.0, min(self.top, self.threshold + 0.35 * self.width))

    def sqrt_t(self, kappa: complex) -> complex:
        """The point in the upper right quadrant."""
        x, y = abs(kappa.real), abs(kappa.imag)
        return cmath.sqrt(complex((x - self.threshold) * (x + self.threshold) - y * y, 2 * x * y))

    def kappa(self, sqrt_t: complex, sheet: int) -> complex:
        """The point in the upper half plane."""
        a, b = abs(sqrt_t.real), abs(sqrt_t.imag)
        root = cmath.sqrt(complex(a * a + (self.threshold - b) * (self.threshold + b), 2 * a * b))
        return root if sheet == 1 else -root.conjugate()

    def kappas(self, sqrt_t: ComplexArray) -> ComplexArray:
        """The points of the first sheet, for many √t in the upper right quadrant."""
        a, b = sqrt_t.real, sqrt_t.imag
        roots: ComplexArray = np.sqrt(a * a + self.threshold**2 - b * b + 2j * a * b)
        return roots

    def error_of_t(self, kappa: complex, error: float) -> float:
        """For this error of κ."""
        return (2 * abs(kappa) + error) * error

    def sheet_at(self, kappa: complex) -> int | Sheet:
        """As the solver names it."""
        return sheet_of(kappa)

    def _solved_at(self, kappa: complex) -> complex:
        sqrt_t = self.sqrt_t(kappa)
        return (
            complex(sqrt_t.real, min(sqrt_t.imag, self.top))
            if self.top > self.threshold
            else sqrt_t
        )

    def by_sheet(
        self, kappas: list[complex]
    ) -> Iterator[tuple[int | Sheet, list[complex], ComplexArray]]:
        """The sheet, the points on it and their √t, for each sheet that has any."""
        groups: dict[int | Sheet, list[complex]] = {}
        for kappa in kappas:
            groups.setdefault(self.sheet_at(kappa), []).append(kappa)
        for sheet, points in groups.items():
            yield sheet, points, np.array([self._solved_at(kappa) for kappa in points])

    @property
    def real_cuts(self) -> list[tuple[float, float, str]]:
        """The ends of the cuts along the real axis, but for the left-hand one, and their names."""
        both = [(-math.inf, -1.0, _SPACELIKE), (1.0, math.inf, _SPACELIKE)]
        return both if self.spacelike_cut else []

    @property
    def curved_cuts(self) -> list[tuple[ComplexArray, str]]:
        """Those of other channels, as points close together."""
        return []

    def is_symmetric_at(self, x: float) -> bool:
        """Whether f(κ*) = f(κ)* holds across the real axis there."""
        return True

    def room_at(self, kappa: complex) -> float:
        """The distance to the singularities of other channels."""
        return math.inf

    def place_of(self, pole: Pole) -> tuple[complex, int]:
        """Its √t in this plane's unit, and the half of the plane that it lies in."""
        return pole.sqrt_t, pole.sheet

    def recentred(self, kappa: complex) -> tuple[Place | None, complex]:
        """The plane from which to go on following a pole, if that is another, and its κ there."""
        return None, kappa


def sheet_of(kappa: complex) -> int:
    """The sheet; -0.0 as the real part is the second."""
    return 1 if math.copysign(1, kappa.real) > 0 else 2


def is_mirrored(kappa: complex) -> bool:
    """Whether a value at κ is the conjugate of the one at `Plane.sqrt_t(κ)`."""
    return (sheet_of(kappa) == 2) != (kappa.imag < 0)
