"""The virtual state that a weak coupling leaves right beside the second sheet's branch point.

τ f_l diverges there, so 1 - 2iτ f_l has a zero however small c is. Where the divergence is a
logarithm, the distance to that zero is exponentially small, and no cell's edge fits in between.
"""

import math
from dataclasses import replace

from .._equation.evaluate import Observable, evaluate
from .determinant import Determinant
from .zeros import Zero

SLIVER = 1e-7
"""How near to the cut the cells come, as a fraction of `Plane.cut_start`."""


def zero_next_to_cut(determinant: Determinant, shift: float) -> Zero | None:
    """The real zero between the branch point and the cells, if there is one."""
    plane, wave = determinant.plane, determinant.wave
    if not (plane.two_sheets and plane.diverges_at_cut):
        return None
    settings = replace(determinant.settings, rtol=1e-9, keep_going=True)

    def ratio(distance: float) -> tuple[float, float]:
        """f_I / f_II = 1 - 2iτ f_I and its error, at κ = distance - cut_start."""
        one, two = (
            evaluate(
                wave,
                Observable.partial_wave,
                plane.sqrt_t(complex(distance - plane.cut_start)),
                settings,
                sheet=sheet,
            )
            for sheet in (1, 2)
        )
        if not abs(two.value) > 0:
            return math.nan, math.nan
        value = float(one.value.real / two.value.real)
        return value, float((one.error + abs(value) * two.error) / abs(two.value))

    rounding = 4e-16 / plane.cut_start
    near, far = 10 * rounding, SLIVER * shift * plane.cut_start
    if near >= far:
        return None
    (inner, inner_error), (outer, outer_error) = ratio(near), ratio(far)
    if not (abs(inner - outer) > inner_error + outer_error and outer * (inner - outer) < 0):
        return None
    if inner * outer > 0:
        return Zero(complex(near - plane.cut_start), 2 * near)
    while far - near > rounding:
        middle = math.sqrt(near * far)
        value, error = ratio(middle)
        if not abs(value) > error:
            break
        near, far = (near, middle) if value * outer > 0 else (middle, far)
    return Zero(complex((near + far) / 2 - plane.cut_start), (far - near) / 2 + rounding)
