"""Observables along lines: eigenvalues, the vertex, phase shifts and the bands of bound states."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import check_size, one_of
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._equation.options import Options
from .._equation.system import System, system_with
from ._canvas import (
    COLOURS,
    IM_SQRT_T,
    PARTS,
    RE_SQRT_T,
    canvas,
    legend_below,
    literal,
    record,
    samples,
    style,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROUGH: Options = {"rtol": 1e-4, "on_error": "nan"}


def vertical_lines(real: ArrayLike, imag: ArrayLike | None) -> Any:
    """The points of vertical lines in √t, as [line][point]."""
    across = samples("real", real, 0, least=1)
    up = np.arange(61) / 40 if imag is None else samples("imag", imag, 0)
    check_size("real with imag", across.size * up.size)
    return across[:, None] + 1j * up


def draw_lines(ax: Any, sqrt_t: Any, found: Estimate, part: str, symbol: str) -> None:
    """Draw values given as [line][point][curve]. Lines fade with their distance from the first."""
    take, label = PARTS[part]
    count = found.shape[2]
    for curve in range(count):
        for line, alpha in enumerate(np.linspace(1, 0.3, len(sqrt_t))):
            name = f"$i$ = {curve}" if count > 1 and line == 0 else None
            values = take(found.value[line, :, curve])
            width = 0.8 if line else 1.5
            ax.plot(sqrt_t[line].imag, values, alpha=alpha, lw=width, label=name, **style(curve))
    first, last = sqrt_t[[0, -1], 0].real
    span = f"{first:g}" if first == last else f"{first:g} (dark) to {last:g}"
    ax.set(xlabel=IM_SQRT_T, ylabel=label.format(symbol), title=f"{RE_SQRT_T} = {span}")
    legend_below(ax)
    record(ax, symbol.replace("$", "").replace("\\", ""), sqrt_t=sqrt_t, values=found)


def followed(
    model: System, sqrt_t: Any, count: int, labels: dict[str, Any], options: Options
) -> Estimate:
    """1/λ as [line][point][curve]. A line with a gap, or a curve that is lost, stays sorted."""
    system = system_with("inverse_eigenvalues", model)
    found = system.inverse_eigenvalues(sqrt_t, count, **labels, **options)
    lines = list(found)
    for i, line in enumerate(sqrt_t):
        if 1 <= count <= system._MAX_COUNT - 2 and np.all(found.converged[i]):
            with contextlib.suppress(InaccessibleError):
                lines[i] = system.eigenvalue_curves(line, count, **labels, **options)
    return cast(Estimate, np.stack(lines))


def eigenvalues(
    model: System,
    *,
    real: ArrayLike = 0,
    imag: ArrayLike | None = None,
    count: int = 3,
    l: int = 0,
    wave: str | None = None,
    part: str = "real",
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The first `count` inverse eigenvalues, each followed along the lines Re √t = `real`.

    `imag` lists the values of Im √t, 0 to 1.5 by default.
    `part` is "real", "imag", "abs" or "log".

    Parameters
    ----------
    model
        A `Model` or another system.
    real
        The values of Re √t.
    imag
        The values of Im √t.
    count
        How many.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    part
        "real", "imag", "abs" or "log".
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.eigenvalues(Model(beta=4), real=[0, 0.2], count=2)
    """
    part, sqrt_t = one_of("part", part, tuple(PARTS)), vertical_lines(real, imag)
    labels = system_with("inverse_eigenvalues", model)._labels(l, wave)
    found = followed(model, sqrt_t, count, labels, ROUGH | options)
    axes: Axes = canvas(ax)
    draw_lines(axes, sqrt_t, found, part, r"$1/\lambda_i$")
    return axes


def vertex(
    model: System,
    *,
    real: ArrayLike = 0.01,
    imag: ArrayLike | None = None,
    part: str = "real",
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The on-shell vertex along vertical lines in √t. The arguments are those of `eigenvalues`.

    Parameters
    ----------
    model
        A `Model` or another system.
    real
        The values of Re √t.
    imag
        The values of Im √t.
    part
        "real", "imag", "abs" or "log".
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.vertex(Model(beta=4, c=3))
    """
    part, sqrt_t = one_of("part", part, tuple(PARTS)), vertical_lines(real, imag)
    found = system_with("vertex", model).vertex(sqrt_t, **(ROUGH | options))
    axes: Axes = canvas(ax)
    draw_lines(axes, sqrt_t, found[..., None], part, r"$\Gamma$")
    return axes


def bands(
    model: System,
    beta: ArrayLike,
    *,
    count: int = 3,
    l: int = 0,
    wave: str | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The regions of (β, c) in which each state is bound: from threshold down to t = 0.

    The model's one exchange takes each mass of the list `beta` in turn.

    Parameters
    ----------
    model
        A `Model` or another system.
    beta
        A list of exchanged masses over m.
    count
        How many.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.bands(Model(beta=4), [1, 2, 4])
    """
    system, betas = system_with("inverse_eigenvalues", model), np.sort(samples("beta", beta, 0))
    keywords = {**model._labels(l, wave), **ROUGH, **options}
    rows = [system.replace(beta=x).inverse_eigenvalues([1j, 0], count, **keywords) for x in betas]
    edges, errors = np.array([row.value.real for row in rows]), [row.error for row in rows]
    axes: Axes = canvas(ax)
    for state in range(count):
        colour, hatch = COLOURS[state % len(COLOURS)], ("", "//", "..")[state % 3]
        look: dict[str, Any] = {"facecolor": colour + "55", "edgecolor": colour, "hatch": hatch}
        axes.fill_between(betas, *edges[:, :, state].T, label=f"state {state}", **look)
    axes.set(xlabel=r"$\beta$", ylabel="$c$")
    legend_below(axes)
    record(axes, "c at threshold and at t = 0", beta=betas, value=edges, error=errors)
    return axes


def _phases(
    model: System, k: ArrayLike, l: int, wave: str | None, label: str | None, options: Options
) -> tuple[Any, Any, str]:
    """The momenta, the phase shifts, and the name in the legend."""
    momenta, system = samples("k", k, 0), system_with("phase_shift", model)
    labels = model._labels(l, wave)
    found = system.phase_shift(momenta, **labels, **(ROUGH | options))
    name = literal(labels["wave"]) if "wave" in labels else f"$l$ = {l}"
    return momenta, found.value, name if label is None else literal(label)


def phase_shifts(
    model: System,
    k: ArrayLike,
    *,
    l: int = 0,
    wave: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Re δ_l in degrees against the momenta `k`, and Im δ_l where it is not zero.

    Parameters
    ----------
    model
        A `Model` or another system.
    k
        The momentum in the centre-of-mass frame, in units of m.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    label
        The name of the curve in the legend.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.phase_shifts(Model(beta=4, c=3), [0.1, 0.3, 0.6])
    """
    momenta, delta, name = _phases(model, k, l, wave, label, options)
    axes: Axes = canvas(ax)
    look = style(len(axes.lines))
    axes.plot(momenta, np.degrees(delta.real), label=name, **look)
    if np.any(np.abs(delta.imag) > 0):
        axes.plot(momenta, np.degrees(delta.imag), ".", color=look["color"], label=f"{name}, Im")
    axes.set(xlabel="$k/m$", ylabel=r"$\delta_l$ in degrees")
    legend_below(axes)
    return axes


def argand(
    model: System,
    k: ArrayLike,
    *,
    l: int = 0,
    wave: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """e^(iδ) sin δ along the momenta `k`, with the unitarity circle. A square marks the first.

    Parameters
    ----------
    model
        A `Model` or another system.
    k
        The momentum in the centre-of-mass frame, in units of m.
    l
        The angular momentum.
    wave
        With spin, the wave, such as "3S1" or "P3/2".
    label
        The name of the curve in the legend.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.argand(Model(beta=4, c=3), [0.1, 0.3, 0.6])
    """
    _, delta, name = _phases(model, k, l, wave, label, options)
    curve = (np.exp(2j * delta) - 1) / 2j
    axes: Axes = canvas(ax)
    look = style(len(axes.lines) // 3)
    turn = np.linspace(0, 2 * np.pi, 200)
    axes.plot(np.cos(turn) / 2, (1 + np.sin(turn)) / 2, color="0.6", lw=0.8)
    axes.plot(curve.real, curve.imag, marker=".", label=name, **look)
    axes.plot(curve.real[0], curve.imag[0], "s", color=look["color"])
    axes.set(xlabel="Re $(S-1)/2i$", ylabel="Im $(S-1)/2i$", aspect="equal")
    legend_below(axes)
    return axes
