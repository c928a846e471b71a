"""The masses of mesons and baryons."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import integer, positive_number
from .._base.errors import AccuracyWarning
from .._base.estimate import Estimate
from .._equation.options import Options
from .._systems.qcd.equation import MAX_STATES
from .._systems.qcd.in_gev import Hadron
from .._systems.qcd.mesons import Meson
from .._systems.qcd.quarks import Quark
from .._systems.three_body.baryons import Baryon
from ._canvas import canvas, legend_below, literal, named, record, samples, style
from ._curves import ROUGH
from ._levels import draw_levels, wave_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOOSE: Options = {"rtol": 3e-3, "on_error": "nan"}


def _spectrum(
    listed: Sequence[tuple[str | None, Hadron]],
    states: int,
    measured: Sequence[float],
    ax: Axes | None,
    options: Options,
) -> Axes:
    numbers = range(integer("states", states, 1, MAX_STATES))
    axes: Axes = canvas(ax)
    several = len({frozenset(hadron._quarks) for _, hadron in listed}) > 1
    columns = []
    for place, (label, hadron) in enumerate(listed):
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            levels = [hadron._level(state, options) for state in numbers]
        quarks = [f"{own.mass:g}" if isinstance(own, Quark) else "poles" for own in hadron._quarks]
        columns.append((label or "\n".join([wave_label(levels[0].jpc), *quarks * several]), levels))
        masses = [complex(own.mass).real for own in levels]
        record(
            axes, f"{hadron._NAME} {place}", mass=masses, error=[own.mass.error for own in levels]
        )
    draw_levels(axes, columns, measured)
    return axes


def meson_spectrum(
    mesons: Any, *, states: int = 1, ax: Axes | None = None, **options: Unpack[Options]
) -> Axes:
    """The masses of the first `states` of each meson, in a list or a dictionary from labels.

    Grey is past the quarks' poles, and a box reaches Im M to either side. Without labels, each
    column gives J^PC, and the masses of its quarks if those differ between the mesons.

    Parameters
    ----------
    mesons
        One `qcd.Meson`, a list of them, or a dictionary from labels to them.
    states
        How many states of each.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    >>> pion = qcd.Meson(quark, quark, "0-+")
    >>> ax = plots.meson_spectrum([pion])
    """
    return _spectrum(named("mesons", mesons, Meson), states, [], ax, ROUGH | options)


def hadron_spectrum(
    hadrons: Any,
    *,
    states: int = 1,
    measured: Mapping[str, float] | None = None,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The same as `meson_spectrum` for baryons and mesons alike, and beside measured masses.

    Parameters
    ----------
    hadrons
        One `qcd.Baryon` or `qcd.Meson`, a list of them, or a dictionary from labels to them.
    states
        How many states of each.
    measured
        Masses in GeV for some of those labels, which are drawn as crosses.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, which is 3e-3 by default, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> nucleon = qcd.Baryon(qcd.Quark(qcd.MarisTandy(), mass=0.0037), "1/2+")
    >>> ax = plots.hadron_spectrum({"N": nucleon}, measured={"N": 0.939}, rtol=0.02)
    """
    listed = named("hadrons", hadrons, Hadron)  # type: ignore[type-abstract]
    if not isinstance(measured, Mapping | None):
        raise TypeError("measured must be a dictionary from the labels of hadrons to masses")
    masses = {
        literal(key): positive_number("measured", own) for key, own in (measured or {}).items()
    }
    for label in sorted(masses.keys() - {label for label, _ in listed}):
        raise ValueError(f"measured has {label!r}, which is no label of hadrons; give them one")
    crosses = [masses.get(label or "", np.nan) for label, _ in listed] if masses else []
    return _spectrum(listed, states, crosses, ax, _LOOSE | options)


def baryon_masses(
    baryons: Any,
    quark_masses: ArrayLike = (0, 0.01, 0.025, 0.05, 0.08),
    *,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """The ground state of each baryon against the pion's squared mass, as its lightest quarks vary.

    Parameters
    ----------
    baryons
        One `qcd.Baryon`, a list of them, or a dictionary from labels to them.
    quark_masses
        The masses to give the lightest quarks of each, and those of the pion, in GeV.
    ax
        The matplotlib Axes to draw on; new ones by default.
    options
        `rtol`, which is 3e-3 by default, and the other common `Options`.

    Returns
    -------
    The Axes.

    Examples
    --------
    >>> delta = qcd.Baryon(qcd.Quark(qcd.MarisTandy(), mass=0.0037), "3/2+")
    >>> ax = plots.baryon_masses(delta, [0.01, 0.05], rtol=0.02)
    """
    points = np.sort(samples("quark_masses", quark_masses, 0)).tolist()
    axes: Axes = canvas(ax)
    for index, (label, baryon) in enumerate(named("baryons", baryons, Baryon)):
        masses = {f"mass_{k}": baryon._value_of(f"mass_{k}") for k in (1, 2, 3)}
        lightest = [name for name, own in masses.items() if own == min(masses.values())]
        pions, found = [], []
        for mass in points:
            own = baryon.replace(**dict.fromkeys(lightest, mass))
            quark = own.quarks[int(lightest[0][-1]) - 1]
            with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                pions.append(float(Meson(quark, quark, "0-+").mass(**ROUGH)) ** 2)
                found.append(own.mass(**(_LOOSE | options)))
        curve = Estimate([own.value for own in found], [own.error for own in found])
        look = style(index) | {"marker": "o", "label": label or wave_label(baryon.jp)}
        axes.errorbar(pions, curve.value, curve.error, **look)
        record(axes, f"baryon {index}", pion_mass_squared=pions, mass=curve)
    axes.set(xlabel=r"$m_\pi^2$ [GeV²]", ylabel="$M$ [GeV]")
    legend_below(axes)
    return axes
