"""The cut that a pole leaves after the angular integral."""

from __future__ import annotations

import cmath
from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import ComplexArray, complex_number, one_of, real_array

MAX_SIZE = 1e8
"""The largest modulus of any point of a cut's definition or of a path."""


@dataclass(frozen=True)
class Cut:
    """The curves r = f_±(q², α, z), -1 ≤ z ≤ 1, of a pole 1/((k - q)² + α²).

    A path passes above the branch that ends at ±q - iα and below the one that ends at ±q + iα.

    Parameters
    ----------
    centre
        q. A real part of zero means the limit from the right.
    mass
        α, with Re α ≥ 0. With q = 0 the cut is the isolated point -iα, which the path passes
        above, and its mirror image; α is then free.
    name
        What messages call it.
    """

    __module__ = "secondsheet.geometry"

    centre: complex
    mass: complex
    name: str = "cut"

    def __post_init__(self) -> None:
        for field in ("centre", "mass"):
            object.__setattr__(self, field, complex_number(field, getattr(self, field), MAX_SIZE))
        if self.mass.real < 0 and self.centre != 0:
            raise ValueError(f"mass must have a real part of at least 0; use {-self.mass:g}")
        if not isinstance(self.name, str):
            raise TypeError(f"name must be a string, not {type(self.name).__name__}")

    def _to_core(self) -> _core.geometry.Cut:
        return _core.geometry.Cut(self.name, self.centre, self.mass)

    def curve(self, z: ArrayLike, sign: int = -1) -> ComplexArray:
        """f_- or, with `sign=1`, f_+, on the branch that is continuous in z.

        Parameters
        ----------
        z
            The cosine between the loop momentum and P.
        sign
            -1 or +1, for the lower or the upper branch.

        Returns
        -------
        Complex numbers, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{geometry.Cut(0.5 + 2j, 1).curve(1):.1f}")
        0.5+1.0j
        """
        cosines = real_array("z", z, -1, 1)
        mirror = -one_of("sign", sign, (-1, 1))
        points = mirror * self._to_core().lower_branch(mirror * cosines.ravel())
        return points.reshape(cosines.shape)


def cut_function(t: complex, alpha: complex, z: ArrayLike, sign: int = -1) -> ComplexArray:
    """The paper's f_±(t, α, z) = √t z ± i √(t(1 - z²) + α²).

    Parameters
    ----------
    t
        P²/4m².
    alpha
        The mass α.
    z
        The cosine between the loop momentum and P.
    sign
        -1 or +1, for the lower or the upper branch.

    Returns
    -------
    Complex numbers, in the shape of the arguments.

    Examples
    --------
    >>> print(f"{geometry.cut_function(1 + 1j, 1, 0.5):.4f}")
    0.8268-1.1241j
    """
    centre = cmath.sqrt(complex_number("t", t, MAX_SIZE))
    return Cut(centre, complex_number("alpha", alpha, MAX_SIZE)).curve(z, sign)
