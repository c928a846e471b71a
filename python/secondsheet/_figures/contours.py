"""Figures of the cuts and paths in the √x plane. The docstrings are the captions."""

from typing import Any

import numpy as np

from .. import _core, geometry, plots
from ..plots._canvas import COLOURS, legend_below, style
from ..plots._sheets import cell_centres
from .layout import panels

_Z = np.cos(np.linspace(0, np.pi, 200))
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 200))


def _curve(ax: Any, points: Any, name: str, **look: Any) -> None:
    ax.plot(points.real, points.imag, label=name, **look)


def _path(ax: Any, path: geometry.Path, size: float) -> None:
    pieces = [segment.point(np.linspace(0, 1, 40)) for segment in path.segments]
    _curve(ax, np.concatenate([[0], *pieces, [path.end + 3 * size]]), "path", color="k", ls="--")
    ax.axhline(0, color="0.8", lw=0.6, zorder=0)
    ax.set(xlabel=r"Re $\sqrt{x}$", ylabel=r"Im $\sqrt{x}$", aspect="equal")


def _point(ax: Any, point: complex, name: str, offset: tuple[int, int] = (4, 4)) -> None:
    ax.plot(point.real, point.imag, "k.")
    ax.annotate(name, (point.real, point.imag), offset, textcoords="offset points")


def one_cut(figure: Any) -> None:
    """The cuts f±(t, α, z) at √t = 0.5 + 2i, the region that holds them all, and a path."""
    (ax,), sqrt_t = panels(figure), 0.5 + 2j
    figure.set_size_inches(5, 6)
    disc, shade = abs(sqrt_t) * _CIRCLE, {"color": "#e3f1fa", "zorder": 0}
    ax.fill(disc.real, disc.imag, **shade)
    ax.fill_between([-sqrt_t.real, sqrt_t.real], -5, 5, **shade)
    for i, alpha in enumerate((1, 1.7, 2.7)):
        lower = geometry.Cut(sqrt_t, alpha).curve(_Z)
        _curve(ax, np.r_[lower, np.nan, -lower], rf"$\alpha$ = {alpha}", **style((0, 2, 3)[i]))
    _path(ax, geometry.one_cut_path(sqrt_t), 4)
    _point(ax, sqrt_t, r"$\sqrt{t}$")
    _point(ax, sqrt_t.conjugate(), r"$\sqrt{t^*}$", (6, -14))
    ax.set(xlim=(-3, 5), ylim=(-5, 5))
    legend_below(ax, 4)


def _cuts(ax: Any, sqrt_t: complex, beta: float, path: geometry.Path) -> list[geometry.Cut]:
    cuts, place = geometry.paper_cuts(sqrt_t, beta), geometry.classify(sqrt_t, beta)
    for i, cut in enumerate(cuts):
        look = {"color": COLOURS[i], "lw": 2 - i}
        _curve(ax, cut.curve(_Z, 2 * i - 1), rf"$\mathcal{{C}}_{i + 1}$", **look)
    size = 1.25 * max(abs(place.p1), abs(place.p2), abs(path.end), abs(sqrt_t))
    _path(ax, path, size)
    # Each label lies on the side away from the other point.
    away = np.exp(1j * np.angle(place.p1 - place.p2))
    for point, name, turn in (
        (place.p1, r"$\mathcal{P}_1$", away),
        (place.p2, r"$\mathcal{P}_2$", -away),
    ):
        _point(ax, point, name, (round(16 * turn.real) - 7, round(14 * turn.imag) - 4))
    ax.set(xlim=(-0.4 * size, 1.3 * size), ylim=(-0.85 * size, 0.85 * size))
    ax.set_title(rf"$\sqrt{{t}} = {sqrt_t.real:g} + {sqrt_t.imag:g}i$, $\beta = {beta:g}$")
    legend_below(ax)
    return cuts


def two_cuts(figure: Any) -> None:
    """The cuts C₁ and C₂, with the lines V₁, V₂ and the circles R₁, R₂ that bound them."""
    (ax,), sqrt_t, beta = panels(figure), 0.4 + 1.4j, 1.3
    figure.set_size_inches(5, 6)
    for i, cut in enumerate(_cuts(ax, sqrt_t, beta, geometry.paper_path(sqrt_t, beta))):
        faint = {"color": COLOURS[i], "lw": 0.7, "ls": ":"}
        _curve(ax, abs(cut.centre) * _CIRCLE, "_circle", **faint)
        ax.axvline(cut.centre.real, **faint)
        ax.text(cut.centre.real + 0.04, -2.45, rf"$\mathcal{{V}}_{i + 1}$", color=COLOURS[i])
        _point(ax, cut.centre, (r"$\sqrt{t}$", r"$\sqrt{-(1+t)}$")[i])
    ax.set(xlim=(-1.7, 2.6), ylim=(-2.6, 2.2))


def regions(figure: Any) -> None:
    """The regions of the √t plane, with Ia hatched. Dashed: b = 1 and d = β. Solid: a = c."""
    sqrt_t = cell_centres(2.5, 2.5, 60)
    a, b, momentum = sqrt_t.real, sqrt_t.imag, np.sqrt(-1 - sqrt_t**2)
    for ax, beta in zip(panels(figure, 1, 3), (0.5, 1, 2), strict=True):
        plots.region_map(beta, size=2.5, ax=ax)
        for level, dash in (b - 1, "--"), (-momentum.imag - beta, "--"), (a - momentum.real, "-"):
            ax.contour(a, b, level, [0], colors="k", linewidths=1, linestyles=dash)


def region_paths(figure: Any) -> None:
    """The cuts and the path at one point of each region."""
    examples = [(0.5 + 0.6j, 1.3), (1.2 + 0.5j, 1.3), (0.4 + 1.4j, 1.3)]
    examples += [(0.5 + 1.2j, 1.3), (1.3 + 1.15j, 1.7), (0.15 + 0.83j, 0.5)]
    axes = panels(figure, 2, 3)
    figure.set_size_inches(12, 9.5)
    for i, (ax, (sqrt_t, beta)) in enumerate(zip(axes, examples, strict=True)):
        _cuts(
            ax, sqrt_t, beta, (geometry.ray_path if i == 3 else geometry.paper_path)(sqrt_t, beta)
        )
        name = "Ia" if i == 3 else geometry.classify(sqrt_t, beta).region
        ax.set_title(f"{name}:  {ax.get_title()}")


def angular_grid(figure: Any) -> None:
    """Poles of G₀ in z at one point of a path, and the direct method's nodes for 1e-8."""
    (ax,), sqrt_t = panels(figure), 0.1 + 1.4j
    r = 0.6 * sqrt_t
    poles = np.array([1, -1]) * (r * r + sqrt_t**2 + 1) / (2 * r * sqrt_t)
    width, latitudes = abs(poles[0].imag), np.arcsin(poles).tolist()
    half = np.sin(_core.solve.gathered_latitudes(latitudes, 6, -np.log(1e-8)))
    nodes = np.sort(np.r_[-half, half])
    ax.plot([-1, 1], [0, 0], color="0.7", lw=0.8)
    ax.plot(nodes, 0 * nodes, "|", color=COLOURS[0], ms=9, label="nodes")
    _curve(ax, poles, "poles", color=COLOURS[1], marker="o", ls="")
    ax.set(xlabel="Re $z$", ylabel="Im $z$", ylim=(-4 * width, 4 * width))
    ax.set_title(r"$\sqrt{t} = 0.1 + 1.4i$, $\sqrt{x} = 0.6\sqrt{t}$")
    legend_below(ax)
