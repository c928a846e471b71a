"""The route to the core's currents, whose values come with the sizes that they are judged by."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import RealArray, real_array
from ..._base.estimate import Estimate
from ..._equation.evaluate import judged, solve_rows
from ..._equation.options import Options, Settings, settle

CURRENT_RTOL = 1e-6
MAX_Q2 = 1e4


def settle_plain(options: Options, what: str = "a quark") -> Settings:
    """The options of something that has no path or grid to override."""
    settings = settle(options)
    if settings.direct or settings.contour or settings.radial_nodes or settings.angular_nodes:
        raise ValueError(f"{what} takes only the options rtol, threads and on_error")
    return settings


def settle_current(options: Options) -> Settings:
    """With the default tolerance of currents."""
    usual: Options = {"rtol": CURRENT_RTOL}
    return settle_plain(usual | options, "a current")


def virtuality(name: str, value: ArrayLike) -> RealArray:
    """A photon's Q², in GeV²."""
    return real_array(name, value, -MAX_Q2, MAX_Q2)


def with_verdict(found: Estimate, rtol: float) -> Estimate:
    """The first half of the last axis, judged by the sizes in the second."""
    count = found.shape[-1] // 2
    own = found[..., :count]
    return judged(own.value.real, own.error, rtol, own, found.value[..., count:].real)


def at_virtualities(
    core: _core.solve.Solvable, count: int, settings: Settings, **squares: Any
) -> Estimate:
    """The `count` values at each Q², or pair of them, along a last axis and with no warning."""
    first, second, *_ = np.broadcast_arrays(*squares.values(), 0.0, 0.0)
    found = solve_rows(core, ", ".join(squares), first, 2 * count, settings, second)
    return with_verdict(found, settings.rtol)
