"""The regions and paths of the paper's appendix. √t is folded into the upper right quadrant."""

from __future__ import annotations

from dataclasses import dataclass

from .. import _core
from .._base.arguments import complex_number, real_number
from ._cuts import Cut
from ._paths import Path

_REGIONS = ("inaccessible", "I", "II", "III", "IV", "V")
_LARGEST = 1e4


def _point(sqrt_t: complex, beta: float) -> tuple[complex, float]:
    return complex_number("sqrt_t", sqrt_t, _LARGEST), real_number("beta", beta, 1e-6, _LARGEST)


@dataclass(frozen=True)
class Classification:
    """Where a point lies on the paper's map.

    Attributes
    ----------
    region
        "I" to "V", or "inaccessible".
    in_ia
        Whether it is also in region Ia, where a ray passes between the cuts.
    p1, p2
        The points P₁ and P₂ at which C₁ and C₂ start.
    critical_beta
        The right-hand side of the paper's accessibility condition for a < c or a > c.
    least_beta
        The β that an admissible path needs. It is larger than `critical_beta` only in the part of
        region IV where Re r would have to decrease to get between the cuts.
    """

    __module__ = "secondsheet.geometry"

    region: str
    in_ia: bool
    p1: complex
    p2: complex
    critical_beta: float
    least_beta: float


def classify(sqrt_t: complex, beta: float) -> Classification:
    """The region of a point. On b = 1 or d = β that cut counts as crossing, and a = c as a > c.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    beta
        The exchanged mass over m.

    Returns
    -------
    The region, with the points P₁ and P₂.

    Examples
    --------
    >>> geometry.classify(0.4 + 1.4j, 1.3).region
    'III'
    """
    region, in_ia, p1, p2, critical, least = _core.geometry.classify(*_point(sqrt_t, beta))
    return Classification(_REGIONS[region], in_ia, p1, p2, critical, least)


def paper_cuts(sqrt_t: complex, beta: float, *, radius: complex | None = None) -> list[Cut]:
    """C₁ and C₂, which is also C₄; with `radius` = √X, the kernel's cut C₃ too.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    beta
        The exchanged mass over m.
    radius
        The √X of an off-shell momentum.

    Returns
    -------
    A list of `Cut`.

    Examples
    --------
    >>> len(geometry.paper_cuts(0.4 + 1.4j, 1.3))
    2
    """
    energy, beta = _point(sqrt_t, beta)
    place = classify(energy, beta)
    a, b = max(abs(energy.real), _core.infinitesimal), max(abs(energy.imag), _core.infinitesimal)
    # Im p from Im p² = -2ab, since β - d has rounded an infinitesimal d away.
    momentum = complex(place.p2.real, -a * b / place.p2.real)
    cuts = [Cut(complex(a, b), 1, "propagator cut C1"), Cut(momentum, beta, "exchange cut C2")]
    if radius is not None:
        cuts.append(Cut(complex_number("radius", radius, _LARGEST), beta, "kernel cut C3"))
    return cuts


def paper_path(sqrt_t: complex, beta: float) -> Path:
    """The path of the point's region: the real axis in I, I₊ in II and IV, I₋ in III and V.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    beta
        The exchanged mass over m.

    Returns
    -------
    A `Path`.

    Examples
    --------
    >>> path = geometry.paper_path(0.4 + 1.4j, 1.3)
    >>> geometry.validate(path, geometry.paper_cuts(0.4 + 1.4j, 1.3)).ok
    True
    """
    return Path._from_core(_core.geometry.paper_path(*_point(sqrt_t, beta)))


def ray_path(sqrt_t: complex, beta: float) -> Path:
    """The path of region Ia: a ray between P₁ and P₂, and an arc back to the real axis.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.
    beta
        The exchanged mass over m.

    Returns
    -------
    A `Path`.

    Examples
    --------
    >>> len(geometry.ray_path(0.5 + 1.2j, 1.3).segments)
    2
    """
    return Path._from_core(_core.geometry.ray_path(*_point(sqrt_t, beta)))


def one_cut_path(sqrt_t: complex) -> Path:
    """The path past C₁ alone: a line to √t, an arc back to the real axis, and that axis.

    Parameters
    ----------
    sqrt_t
        The energy √t = iM/2m.

    Returns
    -------
    A `Path`.

    Examples
    --------
    >>> geometry.one_cut_path(0.5 + 2j).segments[0].end
    (0.5+2j)
    """
    return Path._from_core(_core.geometry.one_cut_path(complex_number("sqrt_t", sqrt_t, _LARGEST)))
