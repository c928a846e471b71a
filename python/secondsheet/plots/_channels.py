"""The sheets of two channels in one plane, and line shapes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._equation.options import Options
from .._poles.results import ChannelPole, Pole
from .._systems.channels.model import CoupledChannels
from .._systems.scattering import Channel
from ._canvas import COLOURS, canvas, instance, legend_below, literal, record, samples, style
from ._curves import ROUGH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def uniformised_poles(
    model: CoupledChannels, poles: Sequence[Pole | None] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Poles in the plane of ω = (q₁ + q₂)/√(m₂² - m₁²), with all four sheets of two channels.

    Here q_a = √(s/4 - m_a²), with the mean masses. `poles` can be a search or a trajectory, and is
    by default a search of all sheets. Each is drawn with its mirror image.

    Parameters
    ----------
    model
        Two `CoupledChannels`.
    poles
        Its poles; by default they are searched for.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
    >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
    >>> ax = plots.uniformised_poles(two, two.poles(sheet="II", rtol=1e-4))
    """
    thresholds = np.array(instance("model", model, CoupledChannels)._channels.thresholds)
    if len(thresholds) != 2 or thresholds[0] == thresholds[1]:
        raise ValueError("model must have two channels with different thresholds for this plot")
    listed = model.poles(sheet="all", rtol=1e-5) if poles is None else poles
    found = [instance("each of poles", pole, ChannelPole) for pole in listed if pole is not None]
    energies = np.array([pole.sqrt_t + 1e-100 for pole in found], complex)[:, np.newaxis]
    signs = 3 - 2 * np.array([pole.sheet for pole in found]).reshape(-1, 2)
    omega = 1j * np.sum(signs * np.sqrt(energies**2 + thresholds**2), axis=1)
    omega /= np.sqrt(np.ptp(thresholds**2))
    size = 1.15 * max(1.8, *np.abs(omega), 0)
    axes: Axes = canvas(ax)
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 241))
    axes.plot(turn.real, turn.imag, [-size, size], [0, 0], color="0.6", lw=0.8)
    path = np.r_[1j * size, turn[60::-1], size]
    axes.plot(path.real, path.imag, color=COLOURS[2], lw=2.5, label="physical axis")
    for name, place in {"I": 0.8j * size, "II": 0.6j, "III": -0.8j * size, "IV": -0.6j}.items():
        axes.text(-0.3 * abs(place), place.imag, name, ha="center", va="center", color="0.35")
    for index, kind in enumerate(dict.fromkeys(pole.kind for pole in found)):
        own = omega[[pole.kind == kind for pole in found]]
        axes.plot(
            np.r_[own.real, -own.real],
            np.r_[own.imag, own.imag],
            "osD^v<"[index],
            color=COLOURS[(0, 1, 3, 4, 5, 6)[index]],
            label=kind,
        )
    axes.set(xlabel="Re ω", ylabel="Im ω", xlim=(-size, size), ylim=(-size, size), aspect="equal")
    legend_below(axes)
    record(axes, "poles", omega=omega)
    return axes


def line_shapes(
    model: CoupledChannels,
    masses: ArrayLike | None = None,
    *,
    l: int = 0,
    initial: Channel = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """|S - 1|²/4 from one channel into each, against the total mass in the user's units.

    The default masses crowd towards each threshold, so that its cusp is sharp.

    Parameters
    ----------
    model
        The `CoupledChannels`.
    masses
        The total masses, in the model's units.
    l
        The angular momentum.
    initial
        The incoming channel; the lightest by default.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> force = Exchange(beta=2, c=[[0.8, 0.5], [0.5, 3.6]])
    >>> two = CoupledChannels([(1, 1), (1.2, 1.2)], [force])
    >>> ax = plots.line_shapes(two, np.linspace(2.1, 2.6, 30))
    """
    own = instance("model", model, CoupledChannels)._channels
    start, edges = own.number("initial", initial), np.unique(model.thresholds)
    if masses is None:
        ends = np.r_[edges, edges[-1] + max(0.3 * np.ptp(edges), 0.02 * edges[0])]
        share = np.sin(np.linspace(0, np.pi / 2, 120)) ** 2
        masses = ends[:-1, np.newaxis] * (1 - share) + ends[1:, np.newaxis] * share
    points = np.unique(samples("masses", np.ravel(masses), 0))
    points = points[points >= model.thresholds[start]]
    found = model.s_matrix(mass=points, l=l, **(ROUGH | options))[:, :, start]
    shapes = np.abs(found.value - np.eye(len(model.masses))[start]) ** 2 / 4
    axes: Axes = canvas(ax)
    for final, shape in enumerate(shapes.T):
        label = literal(f"{own.label(start)} → {own.label(final)}")
        axes.plot(points, shape, label=label, **style(final))
    for edge in edges:
        axes.axvline(edge, color="0.6", lw=0.6)
    axes.set(xlabel="total mass", ylabel="$|S - 1|^2/4$")
    legend_below(axes)
    record(axes, "line shapes", mass=points, values=shapes)
    return axes
