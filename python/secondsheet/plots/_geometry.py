"""Cuts with a path, and the paper's map of regions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .. import geometry
from .._base.arguments import integer, positive_number
from ._canvas import canvas, instance, legend_below, literal, record, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REGION_COLOURS = {
    "I": "#dddddd",
    "II": "#88ccee",
    "III": "#ddcc77",
    "IV": "#44aa99",
    "V": "#882255",
}


def cuts_and_path(
    cuts: Sequence[geometry.Cut], path: geometry.Path | None = None, *, ax: Axes | None = None
) -> Axes:
    """Both branches of each cut in the √x plane, with dots at their ends, and a path.

    Parameters
    ----------
    cuts
        A list of `geometry.Cut`.
    path
        A `geometry.Path`.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> cuts = Model(beta=4, c=3).cuts(0.2 + 1.2j)
    >>> ax = plots.cuts_and_path(cuts, geometry.find_path(cuts))
    """
    axes: Axes = canvas(ax)
    z = -np.cos(np.linspace(0, np.pi, 401))
    reach = 1.0
    for index, item in enumerate(cuts):
        cut = instance("cuts", item, geometry.Cut)
        for sign in (-1, 1):
            r = cut.curve(z, sign)
            label = literal(cut.name) if sign < 0 else None
            axes.plot(
                r.real,
                r.imag,
                marker="o",
                markevery=[0, -1],
                markersize=4,
                label=label,
                **style(index),
            )
            record(axes, f"{cut.name}, sign {sign:+d}", z=z, r=r)
            reach = max(reach, r.real.max())
    if path is not None:
        segments = instance("path", path, geometry.Path).segments
        far = complex(1.3 * max(reach, path.end.real), path.end.imag)
        r = np.concatenate([[0j], *(part.point(np.linspace(0, 1, 60)) for part in segments), [far]])
        axes.plot(r.real, r.imag, color="black", linewidth=2, label="path")
        record(axes, "path", r=r)
    axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)
    axes.axvline(0, color="0.8", linewidth=0.6, zorder=0)
    axes.set(xlabel=r"Re $\sqrt{x}$", ylabel=r"Im $\sqrt{x}$")
    legend_below(axes, 2)
    return axes


def region_map(
    beta: float, *, size: float = 3.0, points: int = 160, ax: Axes | None = None
) -> Axes:
    """Regions I to V of the √t plane out to `size`, with Ia hatched and the inaccessible blank.

    Parameters
    ----------
    beta
        The exchanged mass over m.
    size
        The largest real and imaginary part.
    points
        How many points each side of the grid has.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.region_map(1, points=30)
    """
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    points = integer("points", points, 2, 2000)
    line = positive_number("size", size) * (np.arange(points) + 0.5) / points
    sqrt_t = line + 1j * line[:, np.newaxis]
    places = [geometry.classify(point, beta) for point in sqrt_t.ravel()]
    numbers = {name: number for number, name in enumerate(_REGION_COLOURS, 1)}
    region = np.reshape([numbers.get(place.region, np.nan) for place in places], sqrt_t.shape)
    in_ia = np.reshape([float(place.in_ia) for place in places], sqrt_t.shape)
    axes: Axes = canvas(ax)
    colours = ListedColormap(list(_REGION_COLOURS.values()))
    axes.pcolormesh(line, line, region, cmap=colours, vmin=0.5, vmax=5.5, rasterized=True)
    axes.contourf(line, line, in_ia, levels=[0.5, 1.5], colors="none", hatches=["//"])
    record(axes, "regions", sqrt_t=sqrt_t, region=region, in_ia=in_ia)
    axes.set(xlabel=r"Re $\sqrt{t}$", ylabel=r"Im $\sqrt{t}$", title=rf"$\beta$ = {beta:g}")
    handles = [Patch(facecolor=colour, label=name) for name, colour in _REGION_COLOURS.items()]
    handles.append(Patch(facecolor="none", edgecolor="black", hatch="//", label="Ia"))
    handles.append(Patch(facecolor="white", edgecolor="black", label="inaccessible"))
    axes.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=4, frameon=False
    )
    return axes
