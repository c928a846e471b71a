"""The rectangles into which a search divides the plane of κ."""

from dataclasses import dataclass, replace

SPLITS = (0.4713, 0.5891, 0.3637)
"""Where to cut a cell. They are no round numbers, since poles like to lie on those."""


@dataclass(frozen=True)
class Cell:
    """A rectangle. One that starts at the real axis includes its mirror image.

    One of no height is a stretch of that axis, which is stepped along and not gone round.
    """

    left: float
    right: float
    low: float
    high: float
    splits: int = 0
    """How often it was halved to get clear of an obstacle."""

    @property
    def size(self) -> float:
        return max(self.right - self.left, self.high - self.low)

    def holds(self, kappa: complex) -> bool:
        return self.left <= kappa.real <= self.right and self.low <= kappa.imag <= self.high

    def nearest(self, kappa: complex) -> complex:
        """The point of the cell that is nearest to κ."""
        x, y = min(max(kappa.real, self.left), self.right), max(kappa.imag, self.low)
        return complex(x, min(y, self.high))

    def parts(self, fraction: float) -> tuple["Cell", "Cell"]:
        """The two sides of a cut across the longer edge."""
        if self.right - self.left > self.high - self.low:
            x = (1 - fraction) * self.left + fraction * self.right
            return replace(self, right=x), replace(self, left=x)
        y = (1 - fraction) * self.low + fraction * self.high
        return replace(self, high=y), replace(self, low=y)

    def halves(self) -> list["Cell"]:
        """Exact halves, whose edges reuse this cell's samples."""
        halves = self.parts(0.5)
        if halves[0].right == 0 == halves[1].left:
            halves = self.parts(SPLITS[0])  # A pole may lie on the line where the sheets join.
        return [replace(half, splits=self.splits + 1) for half in halves]


Piece = tuple[Cell, str]
"""A cell, and the reason not to search it, if there is one."""
