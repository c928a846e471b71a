"""The wave of a quark and an antiquark, which are never on shell."""

from dataclasses import dataclass
from typing import ClassVar

from ..._equation.landmarks import Landmarks
from ..._equation.plane import Plane
from ..._equation.wave import Wave


class QuarkPlane(Plane):
    """No exchange goes on shell, and the second sheet's only cut starts at t = 0.

    Its distances are in ranges of the kernel, and keep clear of where the solves become slow.
    """

    costly = True
    no_second_sheet = "these quarks have no second sheet within reach"

    def __init__(self, marks: Landmarks, reach: float, two_sheets: bool) -> None:
        super().__init__(marks)
        self.two_sheets, self.axis_only = two_sheets, False
        self.top = reach - 0.03 * self.width
        self._end_elastic_region(min(self.top, self.threshold + 2 * self.width))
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

    def _place_left_hand_cut(self, marks: Landmarks) -> None:
        self.asymmetry, self.arc_tip, self.diverges_at_cut = 0.0, None, False
        self.cut_start = 0.99 * self.threshold


@dataclass(frozen=True, kw_only=True)
class QuarkWave(Wave):
    """One J^PC."""

    direction: int = 1
    reach: float
    """The Im √t up to which there are eigenvalues."""
    two_sheets: bool
    """Whether a cut starts on the axis, and can be crossed."""

    following_rtol: ClassVar = 1e-5
    slope_margin: ClassVar = 2e-3
    no_residue: ClassVar = "quarks have no partial wave f_l"

    def plane(self) -> Plane:
        return QuarkPlane(self.landmarks, self.reach, self.two_sheets)

    @property
    def hermitian(self) -> bool:
        return False

    @property
    def signs(self) -> tuple[int, ...]:
        return ()
