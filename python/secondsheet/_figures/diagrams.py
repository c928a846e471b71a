"""Figures of cuts, paths and kinematic planes. The docstrings are the captions."""

from typing import Any

import numpy as np

from .. import kinematics, loops, plots
from ..plots._canvas import (
    COLOURS,
    IM_SQRT_T,
    RE_SQRT_T,
    SIDE_BY_SIDE,
    legend_below,
    record,
    style,
)
from ..plots._loops import draw_path
from .layout import panels

# Where the sketches put their poles, in √t. They stand for no particular model.
_BOUND, _VIRTUAL, _RESONANT = np.array([0.45j, 0.8j]), np.array([0.6j]), np.array([0.2 + 1.3j])


def _mark(ax: Any, points: Any, kind: str) -> None:
    index = ["bound states", "virtual state", "resonance"].index(kind)
    look = {"color": COLOURS[index], "fillstyle": "none" if index else "full", "zorder": 3}
    ax.plot(
        points.real, points.imag, "soD"[index], label=kind + " (sheet II)" * bool(index), **look
    )


def one_pole(figure: Any) -> None:
    """Poles in k₀ and cuts in k₄ of one propagator, with the Minkowski and Euclidean paths."""
    left, right = panels(figure, 1, 2)
    omega = np.hypot(1, np.linspace(0, 2.4, 8))
    poles = np.r_[omega - 0.12j, -omega + 0.12j]
    left.plot(poles.real, poles.imag, "kx", label=r"poles at $\pm(\omega - i\epsilon)$")
    record(left, "poles", k_0=poles)
    draw_path(left, np.array([-3j, 0.8j, 3j]), 0, "E")
    draw_path(left, np.array([-3, -0.2, 3 + 0j]), 1, "M")
    left.set(xlabel="Re $k_0/m$", ylabel="Im $k_0/m$", xlim=(-3, 3), ylim=(-2, 2))
    legend_below(left)
    plots.loop_cuts(0, poles=1, paths=["euclidean", "minkowski"], ax=right)
    right.set(xlabel="Re $k_4/m$", ylabel="Im $k_4/m$")
    record(right, "integral at distance 1", euclidean=loops.one_pole())
    record(right, "the same along M", minkowski=loops.one_pole(path="minkowski"))


def t_plane(figure: Any) -> None:
    """A sketch of the t plane of a current correlator. The one-loop diagram has only the cut."""
    (ax,) = panels(figure)
    ax.axhline(0, color="0.7", lw=0.6)
    ax.plot([-2.5, -1], [0, 0], "k", lw=3, label="two-particle cut")
    _mark(ax, _BOUND**2, "bound states")
    _mark(ax, np.r_[_RESONANT, _RESONANT.conj()] ** 2, "resonance")
    ax.set(xlabel="Re $t$", ylabel="Im $t$", xlim=(-2.5, 1), ylim=(-1, 1))
    legend_below(ax, 2)


def sqrt_t_plane(figure: Any) -> None:
    """The same sketch in √t. Below threshold a straight Euclidean path is enough."""
    (ax,) = panels(figure)
    ax.fill_between([0, 1], 0, 1, color=COLOURS[5], alpha=0.3, label="straight path is valid")
    ax.plot([0, 0], [1, 1.8], "k", lw=3, label="two-particle cut")
    _mark(ax, _BOUND, "bound states")
    _mark(ax, _RESONANT, "resonance")
    ax.set(xlabel=RE_SQRT_T, ylabel=IM_SQRT_T, xlim=(-0.1, 1), ylim=(0, 1.8))
    legend_below(ax, 2)


def _loop_panel(ax: Any, sqrt_t: complex, paths: list[str]) -> None:
    plots.loop_cuts(sqrt_t, paths=paths, ax=ax)
    ax.set_title(rf"$\sqrt{{t}} = {sqrt_t.real:g} + {sqrt_t.imag:g}i$")
    values = {"euclidean": loops.two_pole(sqrt_t), "closed_form": loops.two_pole_exact(sqrt_t)}
    record(ax, "I(t) - I(0)", minkowski=loops.two_pole(sqrt_t, path="minkowski"), **values)


def two_poles(figure: Any) -> None:
    """Cuts in r₄ of two propagators. Above threshold the straight path E′ crosses them."""
    left, right = panels(figure, 1, 2)
    _loop_panel(left, 0.8 + 0.5j, ["naive"])
    _loop_panel(right, 0.8 + 1.6j, ["euclidean", "naive"])


def minkowski_path(figure: Any) -> None:
    """The Euclidean and Minkowski paths are equivalent. At Re √t = 0, iε displaces the cuts."""
    left, right = panels(figure, 1, 2)
    _loop_panel(left, 0.8 + 1.6j, ["euclidean", "minkowski"])
    for side, label in (1, r"cuts, shifted by $i\epsilon$"), (-1, None):
        starts = side * (0.12 + 1j * np.array([-0.6, 2.6]))
        right.plot([0.12 * side] * 2, [starts[0].imag, 3.5 * side], "k", label=label)
        right.plot(starts.real, starts.imag, "ko", ms=4)
        record(right, "upper cuts" if side > 0 else "lower cuts", branch_points=starts)
    draw_path(right, np.array([-3.5j, 1j, 3.5j]), 1, "M")
    right.set(xlabel="Re $r_4$", ylabel="Im $r_4$", xlim=(-3.5, 3.5), ylim=(-3.5, 3.5))
    right.set_title(r"$\sqrt{t} = 1.6i$")
    legend_below(right)


def two_sheets(figure: Any) -> None:
    """A sketch of both sheets side by side in √t, and in √(1+t), where no cut parts them."""
    plain, unfolded = panels(figure, 1, 2)
    kinds = {"bound states": _BOUND, "virtual state": _VIRTUAL, "resonance": _RESONANT}
    plain.plot([0, 0], [0, 1], "k", lw=3, label="cut between the sheets")
    for kind, points in kinds.items():
        side, kappa = 1 if kind == "bound states" else -1, np.sqrt(1 + points**2)
        _mark(plain, side * (points.real + 0.04 * (points.real == 0)) + 1j * points.imag, kind)
        _mark(unfolded, side * kappa.real + 1j * kappa.imag, kind)
    unfolded.plot([1, 1.5], [0, 0], "k:", label="spacelike axis")
    for ax, edge, top in (plain, 0.8, 1.7), (unfolded, 1.5, 1.3):
        ax.fill_between([-edge, 0], 0, top, color="0.9", zorder=0)
        ax.set(xlim=(-edge, edge), ylim=(-0.08, top))
        legend_below(ax, 2)
    plain.set(xlabel=SIDE_BY_SIDE, ylabel=IM_SQRT_T)
    unfolded.set(xlabel=SIDE_BY_SIDE.replace("{t}", "{1+t}"), ylabel=r"Im $\sqrt{1+t}$")


def mandelstam_plane(figure: Any) -> None:
    """The Mandelstam plane of the on-shell amplitude at β = 1.5, with a sketched bound state."""
    (ax,) = panels(figure)
    t, beta = np.array([-4.0, 5.0]), 1.5
    ax.fill([-3, 0, 3], [-4, -1, -4], color=COLOURS[5], alpha=0.4, label="physical $t$ channel")
    lines = {
        "$s = 0$, $u = 0$": kinematics.exchange_poles(t, beta=0),
        "exchange poles": kinematics.exchange_poles(t, beta=beta),
        "onset of $s$, $u$ cuts": kinematics.crossed_cuts(t, beta=beta),
    }
    for i, (name, lam) in enumerate(lines.items()):
        ax.plot(np.r_[lam.s, np.nan, lam.u].real, np.r_[t, np.nan, t], label=name, **style(i))
        if i == 2:
            for edge, far in (lam.s, 20), (lam.u, -20):
                ax.fill_betweenx(t, edge.real, far, color=COLOURS[i], alpha=0.12)
    ax.plot([-7, 7], [-1, -1], "k", label="threshold")
    ax.plot([-7, 7], [-0.6, -0.6], label="bound state", **style(3))
    ax.set(xlabel=r"$\lambda$", ylabel="$t$", xlim=(-7, 7), ylim=(-4, 5))
    legend_below(ax)


def kinematic_domain(figure: Any) -> None:
    """The domain of the half-off-shell amplitude at ω = 0, and its cone for t > 0 and ω ≠ 0."""
    figure.set_size_inches(9, 4.6)
    flat, solid = figure.add_subplot(121), figure.add_subplot(122, projection="3d")
    flat.fill([0, 4, 4], [0, 4, -4], color=COLOURS[5], alpha=0.4, label="$X > 0$, $t > 0$")
    flat.fill([0, 4, -4], [0, 4, 4], color=COLOURS[4], alpha=0.3, label="$X > 0$, $t < 0$")
    span = np.array([-5.0, 5.0])
    lines = {
        "on shell": kinematics.invariants(*kinematics.on_shell(span, 0)),
        "threshold": kinematics.invariants(-1, span, 0, 0),
        "bound state": kinematics.invariants(-0.6, span, 0, 0),
    }
    for i, (name, line) in enumerate(lines.items()):
        flat.plot(line.eta_plus.real, line.eta_minus.real, label=name, **style(i))
    flat.set(xlabel=r"$\eta_+$", ylabel=r"$\eta_-$", xlim=(-4, 4), ylim=(-4, 4))
    legend_below(flat)
    size, angle = np.linspace(0, 4, 9)[:, None], np.linspace(0, np.pi / 2, 17)
    for Z in (-1, 1):
        edge = kinematics.invariants(size * np.sin(angle) ** 2, size * np.cos(angle) ** 2, 0, Z)
        surface = [part.real for part in edge[:3]]
        solid.plot_surface(*surface, color=COLOURS[5], alpha=0.5, edgecolor=COLOURS[0], lw=0.2)
        record(solid, f"Z = {Z}", **dict(zip(edge._fields, surface, strict=False)))
    solid.set(xlabel=r"$\eta_+$", ylabel=r"$\eta_-$", zlabel=r"$\omega$")
    solid.locator_params(nbins=4)
    solid.set_box_aspect(None, zoom=0.85)
