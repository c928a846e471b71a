"""The loop integrals' cuts and paths, and the mass functions of the propagator equations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import loops
from ..propagators import Solution
from ._canvas import COLOURS, canvas, instance, legend_below, record, samples, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PATHS = {"euclidean": "E", "minkowski": "M", "naive": "E′ (naive)"}


def draw_path(ax: Any, vertices: Any, index: int, label: str) -> None:
    """A polygon with an arrow on its last leg."""
    ax.plot(vertices.real, vertices.imag, label=label, **style(index))
    tail, head = vertices[-2] + (vertices[-1] - vertices[-2]) * np.array([0.3, 0.32])
    arrow = {"arrowstyle": "-|>", "color": COLOURS[index], "mutation_scale": 16}
    ax.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=arrow)
    record(ax, f"path {label}", vertices=vertices)


def loop_cuts(
    sqrt_t: complex,
    *,
    poles: int = 2,
    paths: Sequence[str] = ("euclidean", "minkowski", "naive"),
    ax: Axes | None = None,
) -> Axes:
    """The vertical cuts of a loop integral in the r₄ plane, and some of its `paths`.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    poles
        The number of propagators, 1 or 2.
    paths
        The names of the paths to draw.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.loop_cuts(0.3 + 1.5j)
    """
    starts = loops.branch_points(sqrt_t, poles=poles)
    size = np.abs(starts).max() + 0.8
    names: Any = [paths] if isinstance(paths, str) else paths
    drawn = {p: loops.path_vertices(sqrt_t, poles=poles, path=p, reach=2 * size) for p in names}
    axes: Axes = canvas(ax)
    axes.vlines(starts.real.ravel(), starts.imag.ravel(), [size, -size] * poles, "k", label="cuts")
    axes.plot(starts.real.ravel(), starts.imag.ravel(), "ko", ms=4)
    if poles == 2:
        centres = starts.mean(axis=1)
        axes.plot(centres.real, centres.imag, "kx", label=r"$\pm\sqrt{t}$")
    for name, vertices in drawn.items():
        draw_path(axes, vertices, list(_PATHS).index(name), _PATHS[name])
    axes.set(xlabel="Re $r_4$", ylabel="Im $r_4$", xlim=(-size, size), ylim=(-size, size))
    legend_below(axes, 4)
    record(axes, "cuts", branch_points=starts)
    return axes


def mass_functions(
    solution: Solution, p_squared: ArrayLike, *, rtol: float = 1e-3, ax: Axes | None = None
) -> Axes:
    """M² and M′² over their values at the renormalisation point, against real p².

    Parameters
    ----------
    solution
        The result of `propagators.solve`.
    p_squared
        The Euclidean squared momentum.
    rtol
        The relative tolerance.
    ax
        The matplotlib Axes to draw on; new ones by default.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> solution = propagators.solve(beta=1.5, c=0.1)
    >>> ax = plots.mass_functions(solution, np.geomspace(1, 1e3, 9))
    """
    points = np.sort(samples("p_squared", p_squared))
    found = instance("solution", solution, Solution).mass_squared(points, rtol=rtol)
    axes: Axes = canvas(ax)
    ratios = found.value / np.array([solution.mass, solution.beta]) ** 2
    for field, name in enumerate(["$M^2/m^2$", r"$M'^2/\mu^2$"]):
        axes.plot(points, ratios[:, field].real, label=f"Re {name}", **style(field))
        axes.plot(points, ratios[:, field].imag, ":", color=COLOURS[field], label=f"Im {name}")
    axes.set_xscale("symlog", linthresh=solution.mass**2)
    axes.set(xlabel=r"timelike  $\leftarrow$  $p^2$  $\rightarrow$  spacelike")
    axes.set(ylabel="squared mass function")
    legend_below(axes, 2)
    record(axes, "squared masses", p_squared=points, values=found)
    return axes
