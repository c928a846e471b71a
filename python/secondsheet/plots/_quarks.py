"""Quarks in the plane of p², and the eigenvalues and masses of mesons."""

from __future__ import annotations

import contextlib
import warnings
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import flag, integer
from .._base.errors import AccuracyWarning, InaccessibleError
from .._base.estimate import CONTINUED, Estimate
from .._equation.options import Options, settle
from .._systems.qcd.equation import MAX_STATES
from .._systems.qcd.mesons import Meson
from .._systems.qcd.quarks import AnyQuark, Quark
from ._canvas import (
    COLOURS,
    MASK,
    canvas,
    instance,
    legend_below,
    named,
    record,
    samples,
    style,
)
from ._curves import ROUGH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def quark_mass_functions(
    quarks: Any,
    p_squared: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """M(p²) of one quark, a list of them, or a dictionary from labels to them, on log scales.

    Parameters
    ----------
    quarks
        One quark, a list of them, or a dictionary from labels to them.
    p_squared
        The squared momenta, in GeV².
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    >>> ax = plots.quark_mass_functions(quark)
    """
    points = (
        np.geomspace(1e-2, 1e3, 61) if p_squared is None else samples("p_squared", p_squared, 0)
    )
    axes: Axes = canvas(ax)
    for index, (label, quark) in enumerate(named("quarks", quarks, AnyQuark)):  # type: ignore[type-abstract]
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            found = quark.mass_function(points, **(ROUGH | options))
        label = label or (
            f"$m$ = {quark.mass:g} GeV" if isinstance(quark, Quark) else "sum of poles"
        )
        known = np.where(found.error < 0.1 * found.value, found.value, np.nan)
        axes.loglog(points, known, label=label, **style(index))
        record(axes, f"quark {index}", p_squared=points, mass=found)
    axes.set(xlabel="$p^2$ [GeV²]", ylabel="$M(p^2)$ [GeV]")
    legend_below(axes)
    return axes


def quark_plane(
    quark: AnyQuark,
    *,
    real: ArrayLike | None = None,
    imag: ArrayLike | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """log₁₀ |σ_v| over a grid of Re p² and Im p², with the poles. Grey is out of reach.

    Parameters
    ----------
    quark
        A quark of `qcd`.
    real
        The values of Re p², in GeV².
    imag
        The values of Im p², in GeV².
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    >>> ax = plots.quark_plane(quark, real=[-0.1, 0, 0.1], imag=[0, 0.1])
    """
    first = complex(instance("quark", quark, AnyQuark).poles(rtol=1e-2)[0])  # type: ignore[type-abstract]
    size = 2.5 * abs(first)
    x = np.linspace(-1.4 * size, 0.6 * size, 150) if real is None else samples("real", real)
    y = np.linspace(-size, size, 150) if imag is None else samples("imag", imag)
    # The lower half plane is the mirror image.
    heights, back = np.unique(np.abs(y).round(12), return_inverse=True)
    grid = x + 1j * heights[:, np.newaxis]
    found = quark._dressings(grid, settle(ROUGH | {"rtol": 1e-2} | options)).value
    a, b = found[..., 0], found[..., 1]
    with np.errstate(all="ignore"):
        height = np.log10(np.abs(a / (grid * a * a + b * b)))[back]
    poles = [first]
    for count in range(2, 7):
        with contextlib.suppress(InaccessibleError, ValueError):
            poles = quark.poles(count, rtol=1e-2).value.tolist()
    places = -np.r_[poles, np.conj(poles)]
    axes: Axes = canvas(ax)
    axes.set_facecolor(MASK)
    low, high = np.nanquantile(height, [0.05, 0.995]) if np.isfinite(height).any() else (0, 1)
    image = axes.pcolormesh(x, y, height, shading="nearest", vmin=low, vmax=high, rasterized=True)
    axes.figure.colorbar(image, ax=axes, label=r"log₁₀ $|\sigma_v|$ [GeV⁻²]")
    axes.plot(places.real, places.imag, "x", color=COLOURS[1], mew=2, label="poles")
    edge = (np.linspace(-3, 3, 200) * np.sqrt(size) + 1j * np.sqrt(first).real) ** 2
    axes.plot(edge.real, edge.imag, "k--", lw=1, label="reach of a real path")
    axes.set(xlabel="Re $p^2$ [GeV²]", ylabel="Im $p^2$ [GeV²]")
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    legend_below(axes, 2)
    record(axes, "sigma_v", real=x, imag=y, log_modulus=height, poles=places)
    return axes


def _as_curves(found: Estimate, paired: Any) -> Any:
    """With one sign for those of a conjugate pair, and in the order that joins them best."""
    from scipy.optimize import linear_sum_assignment

    values = np.where(found.error < 0.1 * np.abs(found.value), found.value, complex(np.nan, np.nan))
    values = np.where(paired[:, np.newaxis], values.real + 1j * np.abs(values.imag), values)
    for i in range(1, len(values)):
        with np.errstate(invalid="ignore"):
            gaps = np.abs(1 / values[i - 1, :, np.newaxis] - 1 / values[i]) ** 2
        values[i] = values[i, linear_sum_assignment(np.nan_to_num(gaps, nan=1e6))[1]]
    # Where another eigenvalue takes the last place, its curve is not joined to the one before.
    steps = np.abs(np.diff(values, axis=0))
    values[2:][steps[1:] > 2 * steps[:-1] + 0.2 * np.abs(values[2:])] = complex(np.nan, np.nan)
    return values


def meson_eigenvalues(
    meson: Meson,
    masses: ArrayLike | None = None,
    *,
    count: int = 1,
    extrapolate: bool = False,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """1/λ against the mass, with its imaginary part past the threshold, and the extrapolation.

    Parameters
    ----------
    meson
        A `qcd.Meson`.
    masses
        The masses, in GeV.
    count
        How many.
    extrapolate
        Whether to draw the extrapolation too.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    >>> pion = qcd.Meson(quark, quark, "0-+")
    >>> ax = plots.meson_eigenvalues(pion, [0.1, 0.4, 0.7])
    """
    top = instance("meson", meson, Meson).threshold
    # The curves have a cusp at the threshold.
    roots = np.linspace(-np.sqrt(min(top, 1.5)), np.sqrt(0.3), 41)
    default = np.maximum(top + roots * np.abs(roots), 0)
    points = default if masses is None else np.sort(samples("masses", masses, 0))
    count = integer("count", count, 1, MAX_STATES)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        found = meson.inverse_eigenvalues(meson.sqrt_t(mass=points), count, **(ROUGH | options))
    curves = _as_curves(found, (points < top) | (meson.quark != meson.antiquark))
    axes: Axes = canvas(ax)
    for state in range(count):
        own, colour = curves[:, state], COLOURS[state % len(COLOURS)]
        axes.plot(points, own.real, color=colour, label=f"Re, state {state}")
        if np.any(np.abs(own.imag) > found.error[:, state]):
            axes.plot(points, own.imag, ":", color=colour, label=f"Im, state {state}")
        if flag("extrapolate", extrapolate):
            with contextlib.suppress(InaccessibleError):
                past = points[points > 0.9 * top]
                guess = meson.extrapolated_eigenvalue(past, state)
                axes.plot(past, 1 / guess.value, "--", color=colour, label="extrapolated")
                record(axes, f"extrapolated {state}", mass=past, eigenvalue=guess)
    fitted = points[[str(own).startswith(CONTINUED) for own in found.reason[:, 0]]]
    if fitted.size:
        axes.axvspan(fitted[0], fitted[-1], color=MASK, alpha=0.5, lw=0, label=CONTINUED)
    axes.axhline(1, color="k", lw=0.6)
    axes.axvline(top, color="k", lw=0.8, ls="-.", label="the quarks' poles")
    axes.set(xlabel="$M$ [GeV]", ylabel=r"$1/\lambda$", title=f"$J^{{PC}}$ = {meson.jpc}")
    legend_below(axes)
    record(axes, "inverse eigenvalues", mass=points, values=found)
    return axes
