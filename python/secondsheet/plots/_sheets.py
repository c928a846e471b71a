"""A partial wave on both sheets, as a surface and as phase portraits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._base.arguments import integer, one_of, positive_number
from .._base.estimate import Estimate
from .._equation.options import Options
from .._equation.plane import Plane
from .._equation.system import System, system_with
from .._equation.wave import Wave
from ..kinematics import phase_space
from ._canvas import COLOURS, IM_SQRT_T, MASK, PARTS, SIDE_BY_SIDE, canvas, record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROUGH: Options = {"rtol": 1e-3, "on_error": "nan"}


def cell_centres(width: float, height: float, points: int) -> Any:
    """A grid over the upper right quadrant, as [row][column], that stays off both axes."""
    steps = (np.arange(integer("points", points, 2, 1000)) + 0.5) / points
    return positive_number("width", width) * steps + 1j * (
        positive_number("height", height) * steps[:, None]
    )


def _plane(model: System, l: int, wave: str | None) -> Plane:
    own: Wave = system_with("partial_wave", model)._on_shell(None, **model._labels(l, wave))
    return own.plane()


def _in_reach(model: System, sqrt_t: Any, l: int, wave: str | None) -> Any:
    """The grid, drawn together if the particles go on shell only near their threshold."""
    plane = _plane(model, l, wave)
    if (side := plane.on_shell_reach / np.sqrt(2)) == np.inf:
        return sqrt_t
    return cell_centres(side, 2 * side, len(sqrt_t)) + 1j * (plane.threshold - side)


def both_sheets(
    model: System, sqrt_t: Any, l: int, options: Options, c: Any = None, wave: str | None = None
) -> list[Any]:
    """f_l on the first sheet at `sqrt_t` and on the second at its mirror image.

    Of coupled channels it is the entry of the lightest.
    """
    system = system_with("partial_wave", model)
    keywords = {"c": c, **model._labels(l, wave), **_ROUGH, **options}
    own = system._on_shell(None, **model._labels(l, wave))
    if own.is_matrix:
        lightest = {**keywords, "channels": [None]}
        return [system.partial_wave(sqrt_t, sheet=n, **lightest)[..., 0, 0] for n in (1, 2)]
    first = system.partial_wave(sqrt_t, **keywords)
    if own.states > 1:
        return [first, system.partial_wave(sqrt_t, sheet=2, **keywords)]
    with np.errstate(all="ignore"):
        factor = 1 / (1 - 2j * phase_space(sqrt_t, model=model) * first.value)
    error = first.error * np.abs(factor) ** 2
    return [first, Estimate(first.value * factor, error, first.converged, first.reason)]


def _index(model: System, l: int, wave: str | None) -> object:
    """The subscript of f."""
    name = model._wave(**model._labels(l, wave)).name
    return rf"\mathrm{{{name}}}" if name else l


def _heights(sqrt_t: Any) -> tuple[float, float]:
    """The lower and upper edge of a grid of cells."""
    rows = sqrt_t[:, 0].imag
    return max(1.5 * rows[0] - 0.5 * rows[1], 0), 1.5 * rows[-1] - 0.5 * rows[-2]


def _side_by_side(sqrt_t: Any, sheets: list[Any]) -> list[tuple[Any, Any]]:
    # Above threshold, the first sheet continues to the left into f_II(t) = f_II(t*)*.
    return [(sqrt_t, sheets[0].value), (-sqrt_t.conj(), sheets[1].value.conj())]


def draw_surface(ax: Any, sqrt_t: Any, sheets: list[Any], part: str, l: object) -> None:
    """Draw the result of `both_sheets`. Poles are cut off, and a NaN leaves a hole."""
    take, label = PARTS[part]
    heights = take(np.array([sheet.value for sheet in sheets]))
    finite = heights[np.isfinite(heights)]
    share = 0 if part == "log" else 1
    low, high = np.percentile(finite, [share, 100 - share]) if finite.size else (0, 1)
    low, high = low - 0.6 * (high - low), high + 0.6 * (high - low)
    shown = np.clip(finite, low, high) if finite.size else np.array([low, high])
    look = {"cmap": "viridis", "vmin": shown.min(), "vmax": shown.max(), "linewidth": 0.15}
    for points, values in _side_by_side(sqrt_t, sheets):
        z = np.clip(take(values), low, high)
        # Only cells with four finite corners are drawn.
        grid = np.stack([points.real, points.imag, z], axis=-1)
        cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
        _add_cells(ax, cells[np.isfinite(cells).all(axis=(2, 3))], **look)
    edge = sqrt_t[-1, -1].real
    ax.set(xlim=(-edge, edge), ylim=_heights(sqrt_t), zlim=(shown.min() - 1e-9, shown.max() + 1e-9))
    ax.set(xlabel=SIDE_BY_SIDE, ylabel=IM_SQRT_T, zlabel=label.format(f"$f_{{{l}}}$"))
    ax.locator_params(nbins=4)
    ax.view_init(28, -65)
    ax.set_box_aspect(None, zoom=0.85)
    record(ax, f"f_{l}", sqrt_t=sqrt_t, first_sheet=sheets[0], second_sheet=sheets[1])


def draw_map(ax: Any, sqrt_t: Any, sheets: list[Any], poles: Iterable[Any], **colours: Any) -> Any:
    """Draw log₁₀ |f₀| from `both_sheets` as a map, with the name of each pole."""
    ax.set_facecolor(MASK)
    for points, values in _side_by_side(sqrt_t, sheets):
        height = np.ma.masked_invalid(PARTS["log"][0](values))
        mesh = ax.pcolormesh(points.real, points.imag, height, cmap="YlGnBu", **colours)
        ax.contour(
            points.real, points.imag, height, np.arange(-1, 4, 0.2), colors="0.4", linewidths=0.3
        )
    ax.plot([0, 0], [0, 1], color="k", lw=1.5)
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 2}
    for x, name in (0.03, "sheet II"), (0.97, "sheet I"):
        ax.text(
            x, 0.96, name, transform=ax.transAxes, ha=("left", "right")[x > 0.5], va="top", bbox=box
        )
    for pole in poles:
        side = 1 if pole.sheet == 1 else -1
        place = side * pole.sqrt_t.real, pole.sqrt_t.imag
        ax.plot(
            *place,
            marker="o",
            ms=11,
            fillstyle=("left", "right")[side > 0],
            color=COLOURS[1],
            mec="k",
        )
        name = pole.kind + " state" * (pole.kind in ("bound", "virtual"))
        look = {"ha": ("right", "left")[side > 0], "bbox": box, "arrowprops": {"arrowstyle": "-"}}
        ax.annotate(name, place, (30 * side, -22), textcoords="offset points", **look)
    ax.axhline(1, color="k", lw=0.6, ls=":")
    ax.text(sqrt_t[0, -1].real, 1.01, "threshold ", ha="right", va="bottom", fontsize="small")
    ax.set(xlabel=SIDE_BY_SIDE, ylabel=IM_SQRT_T)
    record(ax, "f_0", sqrt_t=sqrt_t, first_sheet=sheets[0], second_sheet=sheets[1])
    return mesh


def _add_cells(ax: Any, cells: Any, *, vmin: float, vmax: float, **look: Any) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

    if len(cells):
        patches = Poly3DCollection(cells, array=cells[..., 2].mean(axis=1), edgecolor="k", **look)
        patches.set_clim(vmin, vmax)
        ax.add_collection3d(patches)


def surface(
    model: System,
    *,
    l: int = 0,
    wave: str | None = None,
    part: str = "real",
    width: float = 0.6,
    height: float = 1.5,
    points: int = 30,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """f_l over the √t plane, with the first sheet on the right and the second on the left.

    Each sheet has `points` by `points` values, up to Re √t = `width` and Im √t = `height`. `part`
    is "real", "imag", "abs" or "log". Given Axes must have `projection="3d"`. Coupled channels
    show the entry of the lightest, and three bosons all that is in reach round their threshold.

    Parameters
    ----------
    model
        A `Model` or another system.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    part
        "real", "imag", "abs" or "log".
    width
        The largest real part.
    height
        The largest imaginary part.
    points
        How many points each side of the grid has.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.surface(Model(beta=4, c=3), points=12)
    """
    part, sqrt_t = one_of("part", part, tuple(PARTS)), cell_centres(width, height, points)
    sqrt_t = _in_reach(model, sqrt_t, l, wave)
    sheets = both_sheets(model, sqrt_t, l, options, wave=wave)
    axes: Axes = canvas(ax, three_d=True)
    draw_surface(axes, sqrt_t, sheets, part, _index(model, l, wave))
    return axes


def _portrait(ax: Any, halves: list[tuple[Any, Any]], l: object) -> None:
    ax.set_facecolor(MASK)
    for points, values in halves:
        x, y, size = points.real, points.imag, np.ma.masked_invalid(np.abs(values))
        phase = np.ma.masked_invalid(np.angle(values, deg=True))
        mesh = ax.pcolormesh(x, y, phase, cmap="twilight_shifted", vmin=-180, vmax=180)
        if size.count() and size.max() > size.min():
            lines = {"colors": "0.5", "linewidths": 0.5, "linestyles": "-", "corner_mask": False}
            ax.contour(x, y, np.ma.log(size), 10, **lines)
    ticks = np.arange(-180, 181, 90)
    ax.figure.colorbar(mesh, ax=ax, ticks=ticks, label=f"arg $f_{{{l}}}$ in degrees")


def phase_portrait(
    model: System,
    *,
    l: int = 0,
    wave: str | None = None,
    width: float = 0.6,
    height: float = 1.5,
    points: int = 30,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The phase of f_l on the plane of `surface`, with lines of constant modulus.

    What no contour reaches is grey.

    Parameters
    ----------
    model
        A `Model` or another system.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    width
        The largest real part.
    height
        The largest imaginary part.
    points
        How many points each side of the grid has.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.phase_portrait(Model(beta=4, c=3), points=12)
    """
    sqrt_t = _in_reach(model, cell_centres(width, height, points), l, wave)
    halves = _side_by_side(sqrt_t, both_sheets(model, sqrt_t, l, options, wave=wave))
    axes: Axes = canvas(ax)
    _portrait(axes, halves, _index(model, l, wave))
    low, high = _heights(sqrt_t)
    axes.plot([0, 0], [low, min(high, _plane(model, l, wave).threshold)], color="k", lw=2)
    axes.set(xlabel=SIDE_BY_SIDE, ylabel=IM_SQRT_T)
    return axes


def threshold_plane(
    model: System,
    *,
    l: int = 0,
    wave: str | None = None,
    width: float = 1.0,
    height: float = 1.0,
    points: int = 30,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The phase portrait in √(1+t), where the two sheets join without a cut.

    Bound states lie on the positive real axis, and virtual states on the negative one.

    Parameters
    ----------
    model
        A `Model` or another system.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    width
        The largest real part.
    height
        The largest imaginary part.
    points
        How many points each side of the grid has.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.threshold_plane(Model(beta=4, c=3), points=12)
    """
    plane, kappa = _plane(model, l, wave), cell_centres(width, height, points)
    kappa *= min(1, np.sqrt(2 * plane.threshold * plane.on_shell_reach) / np.hypot(width, height))
    first, second = both_sheets(
        model, np.sqrt(kappa**2 - plane.threshold**2), l, options, wave=wave
    )
    axes: Axes = canvas(ax)
    _portrait(axes, _side_by_side(kappa, [first, second]), _index(model, l, wave))
    square = f"{{{plane.threshold**2:.4g}+t}}"
    axes.set(xlabel=SIDE_BY_SIDE.replace("{t}", square), ylabel=IM_SQRT_T.replace("{t}", square))
    return axes
