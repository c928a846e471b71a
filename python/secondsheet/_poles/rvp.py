"""Resonances via Padé, as in Eichmann, Duarte, Peña and Stadler, section IV."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from .._base import arguments as check
from .._base.arguments import ComplexArray
from .._base.error_text import format_with_error
from .._base.errors import warn_accuracy
from .._equation.system import System, system_with
from .._pade.rational_fit import FITS, rational_fit

MAX_FITS = 1000
MAX_POINTS_PER_FIT = 500
# The fits draw from a pool that is this many times the largest of them, and solved only once.
POOL = 3


@dataclass(frozen=True, eq=False, repr=False)
class PadePole:
    """A pole found by continuation, averaged over many fits.

    Attributes
    ----------
    kappa
        The mean position in κ = √(1+t). Re κ > 0 is the first sheet, Re κ < 0 the second.
    kappas
        The position from each fit that has a pole.
    """

    __module__ = "secondsheet"

    kappa: complex
    kappas: ComplexArray

    @property
    def sqrt_t(self) -> complex:
        """The mean position in √t, folded into the upper right quadrant."""
        root = np.sqrt(self.kappa**2 - 1 + 0j)
        return complex(abs(root.real), abs(root.imag))

    @property
    def sheet(self) -> int:
        """1 or 2."""
        return 1 if self.kappa.real >= 0 else 2

    @property
    def spread(self) -> float:
        """The root-mean-square distance of the fits' poles from `sqrt_t`.

        It shows the sensitivity to the samples. It is no bound on the error, since all the fits
        share a bias.
        """
        # Unfolded, on the branch of √t nearest to the mean.
        roots, mean = np.sqrt(self.kappas**2 - 1), np.sqrt(self.kappa**2 - 1)
        return float(np.sqrt(np.mean(np.minimum(abs(roots - mean), abs(roots + mean)) ** 2)))

    def __repr__(self) -> str:
        position = format_with_error(self.sqrt_t, self.spread)
        return f"PadePole(sqrt_t = {position}, sheet {self.sheet}, {len(self.kappas)} fits)"


def _corners(region: Any) -> ComplexArray:
    corners = check.complex_array("region", region)
    if corners.shape != (2,) or corners[0] == corners[1]:
        raise ValueError("region must be two opposite corners in √t, as in (0.1+1.1j, 0.5+1.5j)")
    if (corners.real < 0).any() or (corners.imag < 0).any():
        raise ValueError("region must lie in the upper right quadrant of √t")
    return corners


def _sizes(points: Any) -> list[int]:
    if not isinstance(points, Iterable):
        raise TypeError(f"points must list the size of each fit, as range(20, 81), not {points!r}")
    sizes = list(islice(points, MAX_FITS + 1))
    if not 2 <= len(sizes) <= MAX_FITS:
        raise ValueError(f"points must list the sizes of 2 to {MAX_FITS} fits")
    return [check.integer("each of points", size, 3, MAX_POINTS_PER_FIT) for size in sizes]


def _nearest(poles_of_fits: list[ComplexArray], target: complex) -> ComplexArray:
    return np.array([poles[np.abs(poles - target).argmin()] for poles in poles_of_fits])


def rvp_pole(
    model: System,
    region: tuple[complex, complex],
    *,
    observable: str = "eigenvalue",
    state: int = 0,
    l: int = 0,
    wave: str | None = None,
    near: complex = 0,
    points: Iterable[int] = range(20, 81),
    symmetric: bool = False,
    fit: str = "schlessinger",
    seed: int = 0,
    rtol: float = 1e-10,
    method: str = "harmonic",
    threads: int | None = None,
) -> PadePole:
    """Locate a pole on either sheet from first-sheet values in a rectangle.

    For each n in `points`, n random points of the rectangle are fitted by a rational function of
    κ = √(1+t), in which threshold is no branch point. The fits' poles are then averaged.
    `Model.poles` is exact; this shows what a continuation of such data is worth.

    Parameters
    ----------
    model
        A model with a coupling c.
    region
        Two opposite corners of the rectangle in √t.
    observable
        "eigenvalue" looks for 1/λ = c, "vertex" for a pole of the on-shell vertex.
    state, l, wave
        Which eigenvalue, counting from 0. It must keep that rank throughout the rectangle.
    near
        Follow the pole that in most fits is nearest to this κ. The default is threshold.
    points
        The number of points of each fit.
    symmetric
        Impose f(κ*) = f(κ)*. Without it, a virtual state strays from the axis.
    fit
        "schlessinger", or "aaa" for `scipy.interpolate.AAA`.
    seed
        Seeds the choice of points.
    rtol, method, threads
        Passed to the solver.

    Returns
    -------
    A `PadePole`.

    Examples
    --------
    >>> print(f"{rvp_pole(Model(beta=4, c=8), (0.05 + 0.65j, 0.45 + 0.9j)).sqrt_t.imag:.4f}")
    0.8356
    """
    corners, sizes = _corners(region), _sizes(points)
    observable = check.one_of("observable", observable, ("eigenvalue", "vertex"))
    system = system_with("vertex" if observable == "vertex" else "inverse_eigenvalues", model)
    state, near = check.integer("state", state, 0, 100), check.complex_number("near", near)
    fit, symmetric = check.one_of("fit", fit, FITS), check.flag("symmetric", symmetric)
    random = np.random.default_rng(check.integer("seed", seed, 0, 2**128))
    if model.c is None:
        raise ValueError("the position of a pole depends on the coupling; give the model a c")
    if observable == "vertex" and (state or l):
        raise ValueError('state and l must be 0 with observable="vertex"')

    across, up = random.random((2, POOL * max(sizes)))
    diagonal = corners[1] - corners[0]
    sqrt_t = corners[0] + across * diagonal.real + 1j * up * diagonal.imag
    options: dict[str, Any] = {"rtol": rtol, "method": method, "threads": threads}
    if observable == "vertex":
        values = system.vertex(sqrt_t, **options).value
    else:
        inverse = system.inverse_eigenvalues(
            sqrt_t, count=state + 1, **model._labels(l, wave), **options
        )
        values = 1 / (inverse.value[:, state] - model.c)
    # On the axis above threshold, √t means the limit from the right, where Im κ > 0.
    kappa = np.sqrt(1 + sqrt_t**2)
    kappa = kappa.real + 1j * np.abs(kappa.imag)
    if symmetric:
        values = np.where(kappa.imag == 0, values.real, values)

    found = []
    for size in sizes:
        chosen = random.choice(len(kappa), size, replace=False)
        poles = rational_fit(
            fit, kappa[chosen], values[chosen], rtol=None, symmetric=symmetric
        ).poles()
        if poles.size:
            # With the symmetry, κ and κ* are one state, and must not average to the axis.
            found.append(poles.real + 1j * np.abs(poles.imag) if symmetric else poles)
    if len(found) < 2:
        raise ValueError("the fits have no pole; choose another region or more points")
    if len(found) < len(sizes):
        warn_accuracy(f"{len(sizes) - len(found)} of {len(sizes)} fits have no pole")
    # A few fits have a stray pole that is nearer still, so the majority decides which is meant.
    votes = _nearest(found, complex(near.real, abs(near.imag)) if symmetric else near)
    kappas = _nearest(found, complex(np.median(votes.real), np.median(votes.imag)))
    return PadePole(complex(kappas.mean()), kappas)
