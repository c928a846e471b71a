"""A quark's vertex with a photon, and a pseudoscalar's with two."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import real_number
from .._equation.options import Options
from .._systems.qcd.currents import PI_ZERO
from .._systems.qcd.mesons import Meson
from .._systems.qcd.quarks import Quark
from ._canvas import canvas, instance, legend_below, record, samples, style
from ._curves import ROUGH
from ._structure import draw_through_poles

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def photon_vertex(
    quark: Quark,
    q2: ArrayLike | None = None,
    *,
    k_squared: float = 0.1,
    z: float = 0.0,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The eight transverse functions of a quark's vertex against Q², through the vector's pole.

    Parameters
    ----------
    quark
        A `qcd.Quark`.
    q2
        The values of Q², in GeV².
    k_squared, z
        The squared relative momentum in GeV², and its cosine with Q.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, `threads` and `on_error`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> ax = plots.photon_vertex(qcd.Quark(qcd.Gaussian(), mass=0.005), [-0.3, 0, 0.5])
    """
    default = Meson(instance("quark", quark, Quark), quark, "1--")._usual_q2(None)[1]
    points = default if q2 is None else np.sort(samples("q2", q2))
    place = real_number("k_squared", k_squared, 0), real_number("z", z, -1, 1)
    found = quark.photon_vertex(points, **(ROUGH | options)).transverse(*place)
    axes: Axes = canvas(ax)
    axes.set_yscale("symlog")
    for j in range(8):
        draw_through_poles(axes, points, found.value[:, j], label=f"$f_{j + 1}$", **style(j))
    axes.axvline(0, color="k", lw=0.6)
    axes.set(xlabel="$Q^2$ [GeV²]", ylabel="$f_j$, in powers of GeV")
    legend_below(axes, 4)
    record(axes, "transverse", q2=points, values=found)
    return axes


def transition_form_factor(
    meson: Meson,
    q2: ArrayLike | None = None,
    *,
    charge_squared: float = PI_ZERO,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Q² F of a pseudoscalar, with one real photon and with two that are equally virtual.

    Parameters
    ----------
    meson
        A `qcd.Meson`.
    q2
        The values of Q², in GeV².
    charge_squared
        As for `Meson.transition_form_factor`.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, `threads` and `on_error`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    >>> ax = plots.transition_form_factor(qcd.Meson(quark, quark, "0-+"), [0, 0.2], rtol=1e-2)
    """
    top = instance("meson", meson, Meson)._usual_q2(None)[1][-1]
    points = np.linspace(0, top, 17) if q2 is None else np.sort(samples("q2", q2))
    found = meson.transition_form_factor(
        points, np.outer([0, 1], points), charge_squared=charge_squared, **(ROUGH | options)
    )
    axes: Axes = canvas(ax)
    for index, label in enumerate(("$F(Q^2, 0)$", "$F(Q^2, Q^2)$")):
        draw_through_poles(axes, points, points * found.value[index], label=label, **style(index))
    axes.set(xlabel="$Q^2$ [GeV²]", ylabel="$Q^2 F$ [GeV]")
    legend_below(axes)
    record(axes, "transition", q2=points, values=found)
    return axes
