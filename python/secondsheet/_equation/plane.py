"""The plane of κ = √(1 + t), in which both sheets meet, and what a model has in it.

Re κ > 0 is the first sheet and Re κ < 0 the second. Every function has f(κ*) = f(κ)*.
"""

import cmath
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._base.arguments import ComplexArray
from .cell import Piece
from .landmarks import Landmarks
from .options import MAX_SQRT_T

_NO_THRESHOLD = 21.0
"""A point past every window, from which κ is measured if there is no threshold."""
_BELOW_DECAY = 0.002
"""In exchanged masses: how near the search comes to where an unstable particle decays."""
_ELASTIC_SHARE = 0.9
"""Of the elastic region, which the default window holds. Its end is slow to solve."""
_BARE_ROOM = 1.2
"""In bare masses: how far the default window reaches."""
MAX_WINDOW = 20.0
_STRADDLED = 0.9, 0.07
"""Shares of the elastic cut: cells straddle it up to the first, and part of the second."""
_DEPTH, _COSTLY_DEPTH = 1.4, 0.8
"""In exchanged masses: how far the default search goes into the second sheet."""
_SPACELIKE = "on the cut along t > 0, across which a wave turns into that of the other parity"

Sheet = tuple[int, ...]
"""For each channel, 2 if its cut is crossed and else 1."""
Place = tuple[int, Sheet, complex]
"""A channel, a sheet, and that channel's κ on it."""


class Plane:
    """Where one wave has its thresholds and cuts. Other kinds of wave derive theirs from it."""

    costly = False
    """Whether solves are slow even for equal masses, so that a search should ask for few."""
    spacelike_cut = False
    """Whether the real axis is a cut for |κ| > 1."""
    rising_axis = True
    """Whether the states of a Hermitian wave can be had from the real axis, with no count."""
    spacelike_start = 0.0
    """If this is set, the search steps along the axis from this κ on, and goes round no tachyon."""
    furthest = 0.99 * MAX_SQRT_T
    """The largest κ of a tachyon that can be found."""
    flat_below = 0.0
    """Up to this κ the eigenvalues are linear in κ², and so flat in κ."""
    on_shell_reach = math.inf
    """How far from threshold, in √t, the particles can be put on shell."""
    deepest = math.inf
    """The default search keeps -Re κ below this."""
    top = math.inf
    """No search goes to a larger Im √t. If that is above the threshold, a point past it stands for
    the one straight below, which adds no zero and changes no winding number."""
    no_second_sheet = (
        "a model with beta = 0, or whose lightest propagator pole is complex, has no second sheet "
        "to search"
    )

    def __init__(self, marks: Landmarks) -> None:
        self.beta, self.range, self.width = marks.lightest, marks.range, marks.width
        """The lightest exchanged mass, which is infinite for an entire kernel, and the ranges."""
        self.asymmetry, self.form_factor = marks.asymmetry, marks.form_factor
        self.singular_within = marks.singular_within
        """Nothing is searched where |√t| is below this."""
        if marks.top < math.inf:
            self.top = marks.top
        self._place_thresholds(marks)
        self._place_left_hand_cut(marks)
        height = min(_ELASTIC_SHARE * (self.inelastic - self.threshold), self.width)
        top = min(self.threshold + height, max(2.0, self.past_bare_poles(marks)))
        self.default_window = (0.0, max(1.0, top / 3)), (0.0, top)

    @staticmethod
    def past_bare_poles(marks: Landmarks) -> float:
        """The Im √t up to which a default window must reach, to hold the states that they make."""
        return min(_BARE_ROOM * max(marks.bare_masses, default=0) / 2, MAX_WINDOW)

    def _place_thresholds(self, marks: Landmarks) -> None:
        masses = marks.poles
        lightest = masses[0][0], masses[1][0]
        self.threshold = (lightest[0].real + lightest[1].real) / 2
        """Im √t at κ = 0. It is 1 unless the lightest pole of a propagator is complex."""
        self.elastic_threshold = self.threshold
        self.two_sheets = self.beta > 0 and not any(mass.imag for mass in lightest)
        self.axis_only = not self.two_sheets
        """Whether the default search keeps to the axes."""
        gaps = [self.beta] + [own[1].real - own[0].real for own in masses if len(own) > 1]
        self._end_elastic_region(min(self.threshold + min(gaps) / 2, marks.top))
        sums = {(one + other) / 2 for one in masses[0] for other in masses[1]}
        self.pair_thresholds = sorted({own.real for own in sums if not own.imag})
        """Im √t wherever two particles can go on shell, and an eigenvalue can have a cusp."""
        self.complex_exchanges = [mass for mass in marks.exchanged if mass.imag > 0]
        sums |= {one + mass / 2 for one in sums for mass in self.complex_exchanges}
        self.complex_thresholds = [complex(m.imag, m.real) for m in sums if m.imag > 0]
        """Branch points in √t, from which cuts run straight up."""

    def _end_elastic_region(
        self, inelastic: float, straddled: tuple[float, float] = _STRADDLED
    ) -> None:
        self.inelastic = inelastic
        """Im √t at the next threshold."""
        self.elastic_height = math.sqrt(max(inelastic**2 - self.threshold**2, 0))
        self.joined = straddled[0] * self.elastic_height, straddled[1] * self.elastic_height

    def _place_left_hand_cut(self, marks: Landmarks) -> None:
        """That of the second sheet starts at p² = -β²/4, or else at the pseudothreshold t = -a²."""
        a = self.asymmetry
        beta = min((mass.real for mass in marks.exchanged if not mass.imag), default=math.inf)
        exchange = marks.least_transfer or beta
        beta = min(exchange, 2 * marks.form_factor)
        middle = (1 + a * a - beta**2 / 4) / 2
        t = -middle - math.sqrt(middle**2 - a * a) if middle > a else -a * a
        self.cut_start = math.sqrt(1 + t) if t > -0.999 else min(beta, 2) / 2 / math.sqrt(1 - a * a)
        """The cut is κ < -cut_start."""
        self.diverges_at_cut = (middle > a and beta == exchange) or (middle <= 0 and not a)
        """Whether τ f_l can change sign on its way to infinity where the cut starts."""
        self.arc_tip: complex | None = None
        """For unequal masses, the cut also follows the circle |t| = a, beyond κ = -arc_tip*."""
        if a and middle > -a:
            self.arc_tip = cmath.sqrt(1 - a * cmath.exp(-1j * math.acos(min(middle / a, 1))))

    @property
    def is_slow(self) -> bool:
        """Unequal masses have twice the harmonics."""
        return self.costly or bool(self.asymmetry)

    @property
    def reach(self) -> float:
        """The default search keeps -Re κ below this many times beta."""
        return _COSTLY_DEPTH if self.is_slow else _DEPTH

    def given_cells(self, sheets: tuple[int, ...], shift: float) -> list[Piece] | None:
        """All that can be searched, if that is no cover of a window. A `shift` moves the edges."""
        return None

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

    @cached_property
    def branch_points(self) -> list[complex]:
        """The κ in the upper half plane next to which eigenvalues change quickly."""
        ends = [end for *both, _ in self.real_cuts for end in both if math.isfinite(end)]
        tips = [-self.arc_tip.conjugate()] if self.arc_tip else []
        starts = [
            self.kappa(1j * own, 1)
            for own in (*self.pair_thresholds, self.inelastic)
            if own < math.inf
        ]
        starts += [self.kappa(own, 1) for own in self.complex_thresholds]
        return [0j, -self.cut_start, *ends, *tips, *starts, *(-own.conjugate() for own in starts)]

    def scale_at(self, kappa: complex) -> float:
        """Eigenvalues change by about their own size over this distance, which is at most 1."""
        return min(2 * (self.range + abs(kappa)) or 1.0, 1.0)

    def is_symmetric_at(self, x: float) -> bool:
        """Whether f(κ*) = f(κ)* holds across the real axis there."""
        return True

    def room_at(self, kappa: complex) -> float:
        """The distance to the singularities of other channels."""
        return math.inf

    def place_of(self, sqrt_t: complex, sheet: int | Sheet) -> tuple[complex, int | Sheet]:
        """A pole's √t in this plane's unit, and the half of the plane that it lies in."""
        return sqrt_t, sheet

    def recentred(self, kappa: complex) -> tuple[Place | None, complex]:
        """The plane from which to go on following a pole, if that is another, and its κ there."""
        return None, kappa


class OddPlane(Plane):
    """A state that is odd in the relative time vanishes on shell, and has no elastic cut."""

    def __init__(self, marks: Landmarks) -> None:
        super().__init__(marks)
        if self.two_sheets:
            self.threshold, self.two_sheets = min(self.inelastic, _NO_THRESHOLD), False
            self.cut_start, self.arc_tip = 0.0, None


class CrossedPlane(Plane):
    """For a crossed exchange between unequal masses, whose second sheet is not mapped."""

    no_second_sheet = "the second sheet of a crossed exchange needs equal masses"

    def __init__(self, marks: Landmarks) -> None:
        super().__init__(marks)
        assert marks.crossed
        self.two_sheets, self.axis_only = False, True
        # The lighter particle can be made twice.
        made = min(own[0].real for own in marks.poles) + marks.crossed / 2
        self._end_elastic_region(min(self.inelastic, made))
        if made < self.threshold:
            self.top = made - _BELOW_DECAY * marks.crossed
        self.default_window = (0.0, 1.0), (0.0, min(self.top, self.threshold))


def sheet_of(kappa: complex) -> int:
    """The sheet; -0.0 as the real part is the second."""
    return 1 if math.copysign(1, kappa.real) > 0 else 2


def is_mirrored(kappa: complex) -> bool:
    """Whether a value at κ is the conjugate of the one at `Plane.sqrt_t(κ)`."""
    return (sheet_of(kappa) == 2) != (kappa.imag < 0)
