"""The trimers of three bosons against the inverse scattering length."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import AccuracyWarning
from .._base.progress import progress
from .._equation.options import Options
from .._systems.three_bosons.model import ThreeBosons
from ._canvas import MASK, canvas, legend_below, record, samples, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVELS = 4


def _root(x: Any, power: float = 0.25) -> Any:
    return np.sign(x) * np.abs(x) ** power


def _smooth(inverse_a: Any, binding: Any) -> tuple[Any, Any]:
    """A trimer's curve, from its binding momentum, which is smooth in 1/a."""
    from scipy.interpolate import PchipInterpolator

    known = np.cumprod(np.isfinite(binding)) > 0
    x = inverse_a[known]
    if len(np.unique(x)) < max(len(x), 2):
        return _root(x), -_root(binding[known], 0.125)
    across = _root(x[0]) + np.ptp(_root(x)) * np.linspace(0, 1, 400) ** 2
    momentum = PchipInterpolator(x, np.sqrt(binding[known]))(_root(across, 4))
    return across, -_root(momentum)


def efimov(
    inverse_a: ArrayLike | None = None, *, ax: Axes | None = None, **options: Unpack[Options]
) -> Axes:
    """The first four trimers against 1/a. Grey is the continuum.

    Both axes show fourth roots of momenta, which brings the factor of 22.7 between levels to 2.2.
    A curve ends where its state becomes a tachyon.

    Parameters
    ----------
    inverse_a
        The values of 1/a.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.efimov([-0.6, -0.05])
    """
    default = _root(np.r_[np.linspace(-0.92, -0.6, 17), np.linspace(-0.56, 0.8, 35)], 4)
    points = default if inverse_a is None else np.sort(samples("inverse_a", inverse_a))
    models = [ThreeBosons(inverse_a=x) for x in points]
    masses = np.full((len(points), _LEVELS), np.nan)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        for row, model in zip(masses, progress(models, "searching"), strict=True):
            found = model.poles(sheet=1, **({"rtol": 1e-3} | options))
            # With a state missing, the others could not be numbered.
            poles = found[: _LEVELS * found.complete]
            row[: len(poles)] = [p.mass.real if p.kind == "bound" else np.nan for p in poles]
        starts = [float(ThreeBosons.critical_a(state, rtol=1e-3)) for state in range(_LEVELS)]
    axes: Axes = canvas(ax)
    for state, start in enumerate(starts):
        bound = points > 1 / start
        x, binding = np.r_[1 / start, points[bound]], np.r_[0, 3 - masses[bound, state]]
        axes.plot(*_smooth(x, binding), label=f"state {state}", **style(state))
    across = np.linspace(min(_root(points[0]), -1), _root(points[-1]), 200)
    edge = np.array([ThreeBosons(inverse_a=x).threshold - 3 for x in _root(across, 4)])
    axes.fill_between(across, _root(edge, 0.125), 0.15, color=MASK, lw=0, label="continuum")
    axes.axvline(0, color="k", lw=0.6)
    axes.set(xlabel=r"sign$(a)\,|ma|^{-1/4}$", ylabel="$-(3 - M/m)^{1/8}$")
    axes.set(xlim=(across[0], across[-1]), ylim=(None, 0.15))
    legend_below(axes)
    record(axes, "trimers", inverse_a=points, mass=masses)
    return axes
