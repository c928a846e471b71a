"""Figures of solutions. The docstrings are the captions."""

from typing import Any

import numpy as np

from .. import plots, propagators
from .._systems.scalars import Model
from ..plots._canvas import COLOURS, NUMBERS, record
from ..plots._curves import draw_lines, followed, vertical_lines
from ..plots._sheets import both_sheets, cell_centres, draw_map
from .layout import panels

_MODEL = Model(beta=4)
# The paper's 15 lines, with the points gathered at threshold.
_LINES = (
    np.linspace(0.01, 0.65, 15),
    np.r_[1 - np.linspace(1, 0, 26) ** 2, 1 + np.linspace(0.05, 0.7, 14) ** 2],
)
_REGIONS = [(0.05 + b * 1j, 0.45 + (b + 0.25) * 1j) for b in (0.05, 0.35, 0.65, 1.1, 1.4)]


def mass_functions(figure: Any) -> None:
    """Mass functions at β = 1.5, for real and imaginary g. Dots mark three renormalisation points.

    Each curve is solved anew from the masses at its dot, and lies on the others.
    """
    p_squared = np.r_[
        -np.geomspace(1e3, 1, 70), np.linspace(-0.8, 0.8, 9), np.geomspace(1, 1e6, 40)
    ]
    for ax, c in zip(panels(figure, 1, 2), (0.1, -0.1), strict=True):
        solution = propagators.solve(beta=1.5, c=c)
        plots.mass_functions(solution, p_squared, rtol=1e-2, ax=ax)
        for point in (1, 100, 1e4):
            mass, beta = np.sqrt(solution.mass_squared(point).value.real)
            moved = propagators.solve(beta=beta, c=c, mass=mass, point=point)
            along = p_squared[p_squared >= 0]
            found = moved.mass_squared(along, rtol=1e-6)
            for field, scale in enumerate((1, 1.5**2)):
                ax.plot(along, found.value[:, field].real / scale, color=COLOURS[field], lw=0.4)
                ax.plot(point, (mass, beta)[field] ** 2 / scale, "o", color=COLOURS[field])
            record(ax, f"point {point:g}", z=moved.z, p_squared=along, values=found)
        ax.set(title=f"$c$ = {c:g}", xticks=[-1e2, 0, 1e2, 1e4, 1e6])


def eigenvalues_below_threshold(figure: Any) -> None:
    """The first three inverse eigenvalues at β = 4 and Re √t = 0, and the ground state alone."""
    for ax, count in zip(panels(figure, 1, 2), (3, 1), strict=True):
        plots.eigenvalues(_MODEL, imag=_LINES[1][:26], count=count, rtol=1e-8, ax=ax)
        ax.set_ylim(0)


def eigenvalues_above_threshold(figure: Any) -> None:
    """Inverse eigenvalues at β = 4 along 15 lines in √t: the first three, and the ground state."""
    sqrt_t = vertical_lines(*_LINES)
    found = followed(_MODEL, sqrt_t, 3, {}, {"rtol": 1e-4})
    for i, ax in enumerate(panels(figure, 2, 2)):
        shown = found if i < 2 else found[..., :1]
        draw_lines(ax, sqrt_t, shown, ("real", "imag")[i % 2], r"$1/\lambda_i$")


def _by_region(ax: Any, exact: complex) -> None:
    """Redraw fits whose errors differ by decades, as their distances from the pole."""
    ax.clear()
    for i in range(len(_REGIONS)):
        fits = np.sqrt(NUMBERS[ax][f"region {i + 1}"]["kappa_of_each_fit"] ** 2 - 1)
        misses = np.abs(np.abs(fits.real) + 1j * np.abs(fits.imag) - exact)
        ax.semilogy(
            i + 1 + np.linspace(-0.25, 0.25, len(fits)), misses, "os^Dv"[i], ms=3, color=COLOURS[i]
        )
    ax.set_aspect("auto")
    ax.set(title="$c$ = 8", xlabel="region", ylabel=r"error of each fit's $\sqrt{t}$")


def rvp(figure: Any) -> None:
    """Five input regions at β = 4, and the poles that each gives at c = 8 and c = 1."""
    left, *others = panels(figure, 1, 3)
    plots.rvp_regions(_REGIONS, ax=left)
    for ax, c in zip(others, (8, 1), strict=True):
        model = _MODEL.replace(c=c)
        (exact,) = model.poles(sheet=1 if c == 8 else 2, window=((0, 0.1), (0.2, 0.95)))
        ax.plot(0, exact.sqrt_t.imag, "k+", ms=14, zorder=5, label="exact")
        plots.rvp_scatter(model, _REGIONS, ax=ax)
        record(ax, "exact", sqrt_t=exact.sqrt_t, sheet=exact.sheet, error=exact.error)
        ax.set_aspect("equal", adjustable="box")
        ax.set(title=f"$c$ = {c}", xlim=(-0.25, 0.25), ylim=(0.2, 0.7))
        if c == 8:
            _by_region(ax, exact.sqrt_t)


def vertex(figure: Any) -> None:
    """The on-shell vertex at β = 4. Once the bound state is gone, only the cusp remains."""
    sqrt_t, couplings = (
        vertical_lines(_LINES[0], np.union1d(_LINES[1], np.arange(0.86, 1, 0.005))),
        (7, 6, 5, 3, 1),
    )
    found = _MODEL.vertex(sqrt_t[..., None], c=couplings, rtol=1e-4)
    axes = panels(figure, 2, 5)
    figure.set_size_inches(15, 6)
    for i, ax in enumerate(axes):
        draw_lines(ax, sqrt_t, found[..., i % 5, None], ("real", "imag")[i // 5], r"$\Gamma$")
        ax.set_title(f"$c$ = {couplings[i % 5]}")
    figure.suptitle(r"Re $\sqrt{t}$ = 0.01 (dark) to 0.65")


def partial_wave(figure: Any) -> None:
    """f₀ on both sheets at β = 4. The virtual state climbs to threshold, and returns bound."""
    sqrt_t, couplings = cell_centres(0.5, 1.4, 70), (1, 3, 5, 7)
    sheets = both_sheets(_MODEL, sqrt_t[..., None], 0, {}, couplings)
    axes = panels(figure, 2, 2)
    for i, ax in enumerate(axes):
        (pole,) = _MODEL.replace(c=couplings[i]).poles(rtol=1e-5)
        mesh = draw_map(ax, sqrt_t, [sheet[..., i] for sheet in sheets], [pole], vmin=0.8, vmax=3.3)
        ax.set_title(f"$c$ = {couplings[i]}: a pole at $M$ = {pole.mass.real:.4f} $m$")
    figure.colorbar(mesh, ax=axes, label="log₁₀ |$f_0$|", shrink=0.6)
    figure.suptitle("As the coupling $c$ grows, a virtual state becomes a bound state")


def pole_trajectory(figure: Any) -> None:
    """The ground state at β = 4 for c = 1, 2, ..., 13: virtual, bound, and then tachyonic."""
    model, couplings = _MODEL.replace(c=8), range(1, 14)
    poles = model.trajectory(model.poles(sheet=1)[0], c=couplings, rtol=1e-6)
    (ax,) = panels(figure)
    plots.trajectory(poles, labels=couplings, ax=ax)
    ax.set_title("labels: $c$")


def bands(figure: Any) -> None:
    """The regions of (β, c) in which the lowest three states are bound."""
    plots.bands(_MODEL, np.linspace(0.25, 5, 20), ax=panels(figure)[0]).set_yscale("log")


def partial_wave_light_exchange(figure: Any) -> None:
    """f₀ at β = 2, c = 12: the exchange's branch point at t = 0, and a virtual excited state."""
    model, (left, right) = Model(beta=2, c=12), panels(figure, 1, 2)
    figure.set_size_inches(11, 4.8)
    sqrt_t = cell_centres(1.6, 1.8, 80)
    poles = model.poles(window=((0, 1.6), (0, 1.8)), rtol=1e-5)
    mesh = draw_map(left, sqrt_t, both_sheets(model, sqrt_t, 0, {}), poles, vmin=0.8, vmax=3.6)
    left.annotate(
        "branch point",
        (0, 0),
        (-40, 20),
        textcoords="offset points",
        ha="right",
        arrowprops={"arrowstyle": "-"},
    )
    figure.colorbar(mesh, ax=left, label="log₁₀ |$f_0$|")
    plots.phase_portrait(model, width=1.6, height=1.8, points=60, ax=right)
