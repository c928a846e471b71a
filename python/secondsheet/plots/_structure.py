"""The inside of a bound state."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import AccuracyWarning
from .._base.estimate import Estimate
from .._equation.options import Options
from .._observables.structure import BoundState
from .._systems.qcd.mesons import Meson
from ._canvas import COLOURS, MASK, canvas, instance, legend_below, record, samples
from ._curves import ROUGH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _reach(state: BoundState) -> float:
    """The momentum up to which the wave function is large."""
    mass = instance("state", state, BoundState).mass / state.model.unit
    return 2 * float(np.sqrt(1 - mass**2 / 4))


def _contours(ax: Any, x: Any, y: Any, found: Estimate, label: str) -> Axes:
    from matplotlib.ticker import MaxNLocator

    axes: Axes = canvas(ax)
    values = np.real(found.value)
    top = np.nanmax(np.abs(values))
    signed = np.nanmin(values) < -1e-3 * top
    levels = MaxNLocator(20, steps=[1, 2, 2.5, 5, 10], symmetric=signed).tick_values(0, top or 1)
    image = axes.contourf(x, y, values, levels, cmap="RdBu_r" if signed else "Blues", extend="min")
    axes.figure.colorbar(image, ax=axes, label=label, ticks=MaxNLocator(6, steps=[1, 2, 5, 10]))
    return axes


def wave_function(
    state: BoundState,
    *,
    k4: ArrayLike | None = None,
    k: ArrayLike | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The real part of the Bethe-Salpeter amplitude Ψ, over grids of `k4` and `k`.

    Parameters
    ----------
    state
        A `BoundState`.
    k4
        The Euclidean relative energies, in units of m.
    k
        The lengths of the relative momentum, in units of m.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> state = Model(beta=0.5).bound_state(mass=1.8)
    >>> ax = plots.wave_function(state)
    """
    reach = 2 * _reach(state)
    x = np.linspace(-reach, reach, 61) if k4 is None else samples("k4", k4)
    y = np.linspace(0, reach, 41) if k is None else samples("k", k, 0)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        found = state.amplitude(x, y[:, np.newaxis], **(ROUGH | options))
    axes = _contours(ax, x, y, found, r"Re $\Psi$")
    axes.set(xlabel="$k_4/m$", ylabel=r"$|\mathbf{k}|/m$")
    record(axes, "amplitude", k4=x, k=y, values=found)
    return axes


def light_front(
    state: BoundState,
    *,
    x: ArrayLike | None = None,
    k_perp: ArrayLike | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The light-front wave function ψ, over grids of `x` and `k_perp`.

    Parameters
    ----------
    state
        A `BoundState`.
    x
        The first particle's shares of the light-front momentum.
    k_perp
        The transverse momenta, in units of m.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> state = Model(beta=0.5).bound_state(mass=1.8)
    >>> ax = plots.light_front(state)
    """
    reach = _reach(state)
    shares = np.linspace(0, 1, 81) if x is None else samples("x", x, 0)
    y = np.linspace(0, reach, 41) if k_perp is None else samples("k_perp", k_perp, 0)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        found = state.light_front(shares, y[:, np.newaxis], **(ROUGH | options))
    axes = _contours(ax, shares, y, found, r"$\psi$")
    axes.set(xlabel="$x$", ylabel=r"$k_\perp/m$")
    record(axes, "light front", x=shares, k_perp=y, values=found)
    return axes


def draw_through_poles(ax: Any, x: Any, y: Any, **look: Any) -> None:
    """A curve that is broken where it changes its sign by way of infinity."""
    steps = np.diff(y)
    against = np.r_[0, steps[:-1]] * steps <= 0
    against &= np.r_[steps[1:], 0] * steps <= 0
    gaps = 1 + np.flatnonzero(against & (y[:-1] * y[1:] < 0) & (len(y) > 2))
    ax.plot(np.insert(x, gaps, x[gaps]), np.insert(y, gaps, np.nan), **look)
    if gaps.size and ax.get_yscale() == "linear":
        top = 1.5 * np.nanquantile(np.abs(y), 0.8)
        ax.set_ylim(-top, top)


def form_factor(
    state: BoundState | Meson,
    q2: ArrayLike | None = None,
    *,
    charges: ArrayLike | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """F(Q²), by default from near its timelike threshold. Grey is the cut.

    Parameters
    ----------
    state
        A `BoundState`, or a `qcd.Meson` for its ground state.
    q2
        The values of Q², in units of m², or in GeV² for a meson.
    charges
        Those of the two particles, if they are not the default of the state's `form_factor`.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> state = Model(beta=0.5).bound_state(mass=1.8)
    >>> ax = plots.form_factor(state)
    """
    if not isinstance(state, BoundState | Meson):
        raise TypeError(f"state must be a BoundState or a Meson, not {type(state).__name__}")
    lowest, default, label = state._usual_q2(charges)
    points = default if q2 is None else np.sort(samples("q2", q2))
    given: dict[str, Any] = {} if charges is None else {"charges": charges}
    found = state.form_factor(points, **given, **(ROUGH | options))
    axes: Axes = canvas(ax)
    draw_through_poles(axes, points, found.value, color=COLOURS[0])
    if (left := 1.4 * lowest if q2 is None else points[0]) < lowest:
        axes.axvspan(left, lowest, color=MASK, lw=0, label="timelike cut")
    axes.axvline(0, color="k", lw=0.6)
    axes.axhline(0, color="k", lw=0.6)
    axes.set(xlabel=label, ylabel="$F(Q^2)$", xlim=(left, points[-1]))
    legend_below(axes)
    record(axes, "form factor", q2=points, values=found)
    return axes
