"""The plane for a wave that can be solved only below some Im √t, short of its threshold.

With that height h, cosh(π√t/2h) takes the place of κ. It maps all that is in reach onto the right
half plane, so that the edge of what can be solved is the edge of a cell.
"""

import cmath
import math

import numpy as np

from .._base.arguments import ComplexArray
from .plane import Plane


class StripPlane(Plane):
    """Its real axis is that of t, and it has one sheet."""

    def __init__(self, plane: Plane) -> None:
        vars(self).update(vars(plane), costly=plane.costly, no_second_sheet=plane.no_second_sheet)
        self._scale = 2 * self.top / math.pi

    def sqrt_t(self, kappa: complex) -> complex:
        point = self._scale * cmath.acosh(complex(abs(kappa.real), abs(kappa.imag)))
        return complex(point.real, min(point.imag, self.top))

    def kappa(self, sqrt_t: complex, sheet: int) -> complex:
        return complex(self.kappas(np.array(complex(abs(sqrt_t.real), abs(sqrt_t.imag)))))

    def kappas(self, sqrt_t: ComplexArray) -> ComplexArray:
        x, y = np.minimum(sqrt_t.real / self._scale, 100), np.minimum(sqrt_t.imag, self.top)
        points: ComplexArray = np.cosh(x + 1j * y / self._scale)
        return points

    def error_of_t(self, kappa: complex, error: float) -> float:
        angle = cmath.acosh(kappa) or 1e-100
        return 2 * self._scale**2 * abs(angle / cmath.sinh(angle)) * error * (1 + error)


def search_plane(plane: Plane) -> Plane:
    """That in which poles are sought."""
    return StripPlane(plane) if plane.top < plane.threshold else plane
