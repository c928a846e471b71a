"""Poles in the √t plane: their trajectories, and their estimates by continuation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arguments import complex_array
from .._equation.system import System
from .._poles.results import Pole
from .._poles.rvp import rvp_pole
from ._canvas import COLOURS, IM_SQRT_T, SIDE_BY_SIDE, canvas, legend_below, literal, record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def two_sheet_plane(ax: Any, threshold: float = 1.0) -> None:
    """The sheets side by side, with the cut that parts them below threshold."""
    ax.plot([0, 0], [0, threshold], color="0.5", lw=2.5, zorder=1)
    ax.axhline(threshold, color="0.7", lw=0.6, ls=":")
    ax.set(xlabel=SIDE_BY_SIDE, ylabel=IM_SQRT_T)


def _position(sqrt_t: Any, sheet: Any) -> Any:
    return np.where(sheet == 1, 1, -1) * np.abs(sqrt_t.real) + 1j * np.abs(sqrt_t.imag)


def _spread(points: Any, gap: float) -> Any:
    """Heights for the points' labels, which are pushed down where they would overlap."""
    heights, placed = points.imag.copy(), list[int]()
    for i in np.argsort(-heights):
        above = [heights[j] - gap for j in placed if abs(points[j].real - points[i].real) < 2 * gap]
        heights[i] = min([heights[i], *above])
        placed.append(i)
    return heights


def trajectory(
    poles: Iterable[Any], *, labels: Iterable[object] | None = None, ax: Axes | None = None
) -> Axes:
    """The poles from `Model.trajectory` or `Model.poles`, with a label each if given.

    Those off the physical sheet are open circles, labelled on the left. A None is left out.

    Parameters
    ----------
    poles
        The result of `trajectory` or `poles`.
    labels
        A text for each pole.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.trajectory(Model(beta=4, c=3).poles())
    """
    listed = list(poles)
    names = [""] * len(listed) if labels is None else [literal(label) for label in labels]
    if len(names) != len(listed):
        raise ValueError(f"labels must have one entry for each of the {len(listed)} poles")
    if not all(pole is None or isinstance(pole, Pole) for pole in listed):
        raise TypeError("poles must be those of Model.trajectory or Model.poles")
    axes: Axes = canvas(ax)
    threshold = next((pole._threshold for pole in listed if pole), 1.0)
    two_sheet_plane(axes, threshold)
    gap = 0.05 * max([1.0, *(abs(pole.sqrt_t.imag) for pole in listed if pole)])
    sheets = {pole.sheet for pole in listed if pole}
    for index, sheet in enumerate([1, 2] if sheets <= {1, 2} else sorted(sheets, key=str)):
        side, marker, fill = (-1, "o", "none") if 2 in np.ravel(sheet) else (1, "s", "full")
        here = [(p, name) for p, name in zip(listed, names, strict=True) if p and p.sheet == sheet]
        points = _position(np.array([pole.sqrt_t for pole, _ in here], complex), side)
        look: dict[str, Any] = {"color": COLOURS[index % len(COLOURS)], "fillstyle": fill}
        label = {1: "I", 2: "II"}.get(sheet, sheet)
        axes.plot(points.real, points.imag, marker, label=f"sheet {label}", **look)
        for point, spot, (_, name) in zip(points, _spread(points, gap), here, strict=True):
            # On the real axis the labels stand above their poles.
            level = not point.imag
            where = (point.real, gap) if level else (point.real + side * 1.5 * gap, spot)
            align = "center" if level else "left" if side > 0 else "right"
            text: dict[str, Any] = {"ha": align, "va": "center", "color": look["color"]}
            if name and not level:
                text["arrowprops"] = {"arrowstyle": "-", "lw": 0.5, "color": look["color"]}
            axes.annotate(name, (point.real, point.imag), where, fontsize="small", **text)
        record(
            axes,
            f"sheet {sheet}",
            label=[name for _, name in here],
            sqrt_t=[pole.sqrt_t for pole, _ in here],
            error=[pole.error for pole, _ in here],
        )
    axes.update_datalim([(-0.3, 0), (0.3, 1.1 * threshold)])
    axes.margins(0.1, 0.05)
    legend_below(axes)
    return axes


def _rectangles(regions: Any) -> Any:
    corners = complex_array("regions", regions)
    if corners.ndim != 2 or corners.shape[1] != 2:
        raise ValueError("regions must be a list of pairs of corners, as [(0.1+1.1j, 0.5+1.5j)]")
    return corners


def rvp_regions(regions: Sequence[tuple[complex, complex]], *, ax: Axes | None = None) -> Axes:
    """The input rectangles of `rvp_pole`, numbered from 1, in the colours of `rvp_scatter`.

    Parameters
    ----------
    regions
        Rectangles in √t, each as two opposite corners.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.rvp_regions([(0.1 + 1.1j, 0.5 + 1.5j)])
    """
    corners = _rectangles(regions)
    axes: Axes = canvas(ax)
    two_sheet_plane(axes)
    for i, (low, high) in enumerate(corners):
        colour, centre = COLOURS[i % len(COLOURS)], (low + high) / 2
        axes.fill_between([low.real, high.real], low.imag, high.imag, color=colour, alpha=0.5)
        axes.text(centre.real, centre.imag, str(i + 1), ha="center", va="center")
    axes.update_datalim([(-np.abs(corners.real).max(), 0)])
    record(axes, "regions", corners=corners)
    return axes


def rvp_scatter(
    model: System,
    regions: Sequence[tuple[complex, complex]],
    *,
    ax: Axes | None = None,
    **settings: Any,
) -> Axes:
    """For each rectangle, the pole of every fit of `rvp_pole`, and a circle of their spread.

    Other keywords go to `rvp_pole`.

    Parameters
    ----------
    model
        A `Model` or another system.
    regions
        Rectangles in √t, each as two opposite corners.
    ax
        The matplotlib Axes to draw on; new ones by default.
    settings
        Keywords for `rvp_pole`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.rvp_scatter(Model(beta=4, c=3), [(0.1 + 1.1j, 0.5 + 1.5j)])
    """
    from matplotlib.patches import Circle

    found = [rvp_pole(model, region, **settings) for region in _rectangles(regions)]
    axes: Axes = canvas(ax)
    two_sheet_plane(axes)
    for i, pole in enumerate(found):
        colour, marker = COLOURS[i % len(COLOURS)], "os^Dv"[i % 5]
        fits = _position(np.sqrt(pole.kappas**2 - 1), np.where(pole.kappas.real >= 0, 1, 2))
        mean = complex(_position(np.array(pole.sqrt_t), pole.sheet))
        axes.plot(fits.real, fits.imag, marker, color=colour, ms=2, alpha=0.5)
        axes.plot(mean.real, mean.imag, marker, color=colour, mec="k", label=f"region {i + 1}")
        axes.add_patch(Circle((mean.real, mean.imag), pole.spread, fill=False, color=colour))
        numbers = {"sqrt_t": pole.sqrt_t, "sheet": pole.sheet, "spread": pole.spread}
        record(axes, f"region {i + 1}", **numbers, kappa_of_each_fit=pole.kappas)
    axes.set_aspect("equal", adjustable="datalim")
    legend_below(axes)
    return axes
