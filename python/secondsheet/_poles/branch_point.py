"""The virtual state that a weak coupling leaves right beside the second sheet's branch point.

τ f_l diverges there, so 1 - 2iτ f_l has a zero however small c is. Where the divergence is a
logarithm, the distance to that zero is exponentially small, and no cell's edge fits in between.
"""

import math
from dataclasses import replace

import numpy as np

from .._base.arguments import RealArray
from .._base.estimate import Estimate
from .._equation.evaluate import DIAGONAL, evaluate, part_of
from .determinant import Determinant
from .zeros import Zero

SLIVER = 1e-7
"""How near to the cut the cells come, as a fraction of `Plane.cut_start`."""
_INNER_SHARE = 0.3
_PRECISE = 1e-9


def zeros_next_to_cut(determinant: Determinant, shift: float) -> list[Zero]:
    """The real zeros between the branch point and the cells: at most one for each state."""
    plane, wave = determinant.plane, determinant.wave
    hidden = any(low <= -plane.cut_start <= high for low, high, _ in plane.real_cuts)
    if hidden or not (plane.two_sheets and plane.diverges_at_cut):
        return []
    rounding = 4e-16 / plane.cut_start
    nearest, farthest = 10 * rounding, SLIVER * shift * plane.cut_start
    if nearest >= farthest:
        return []

    def f_at(distance: float, rtol: float, sheet: int = 1, part: str = "full") -> Estimate:
        energy = plane.sqrt_t(complex(distance - plane.cut_start))
        settings = replace(determinant.settings, rtol=rtol, keep_going=True)
        return evaluate(
            wave, part_of(part), energy, settings, sheet=sheet, matrix=True, shortcuts=DIAGONAL
        )

    def ratio(distance: float, rtol: float) -> tuple[RealArray, float]:
        """The matrix f_I / f_II = 1 - 2iτ f_I and its error, at κ = distance - cut_start."""
        one, two = (f_at(distance, rtol, sheet) for sheet in (1, 2))
        first, second = np.atleast_2d(one.value.real), np.atleast_2d(two.value.real)
        if not (np.isfinite(first + second).all() and np.linalg.det(second)):
            return first * math.nan, math.nan
        inverse = np.linalg.inv(second)
        value = first @ inverse
        errors = np.atleast_2d(one.error) + np.abs(value) @ np.atleast_2d(two.error)
        return value, float(np.sum(errors @ np.abs(inverse)))

    # Only the Born term diverges, so it tells how precise a solve must be to show that.
    born = [f_at(distance, _PRECISE, part="born").value for distance in (nearest, farthest)]
    with np.errstate(all="ignore"):
        change = np.abs(born[0] - born[1]).max() / np.abs(f_at(farthest, 1e-2).value).max()
    enough = float(np.clip(np.nan_to_num(1e-4 * change), _PRECISE, 1e-4))
    outer, outer_error = ratio(farthest, enough)
    if not (math.isfinite(outer_error) and np.linalg.det(outer)):
        return []
    undo = np.linalg.inv(outer)

    def factors(distance: float, rtol: float = enough) -> tuple[RealArray, float]:
        """The eigenvalues of the ratio over that at the cells; each is linear in the log."""
        value, error = ratio(distance, rtol)
        if not math.isfinite(error):
            return np.full(len(value), math.nan), math.nan
        found = np.sort(np.linalg.eigvals(undo @ value).real)
        return found, float(np.abs(undo).sum() * (error + outer_error * min(1, rtol / enough)))

    def located(state: int) -> Zero:
        near, far = nearest, farthest
        if inner[state] > 0:
            return Zero(complex(near - plane.cut_start), 2 * near)
        while far - near > rounding:
            middle = math.sqrt(near * far)
            values, error = factors(middle, _PRECISE)
            if not abs(values[state]) > error:
                break
            near, far = (near, middle) if values[state] > 0 else (middle, far)
        return Zero(complex((near + far) / 2 - plane.cut_start), (far - near) / 2 + rounding)

    inner, error = factors(nearest)
    middle, middle_error = factors(math.sqrt(nearest * farthest))
    # A logarithm falls as much in the inner half of the decades as in the outer. What stays finite,
    # as all does if the exchange misses this state, has done its changing before the middle.
    fall = middle - inner
    diverges = (fall > error + middle_error) & (fall > _INNER_SHARE * np.abs(1 - middle))
    return [located(state) for state in np.flatnonzero(diverges).tolist()]
