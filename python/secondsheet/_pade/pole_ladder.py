"""Sums of ever more poles that fit a user's kernel, and whose harmonics are closed forms.

The fits are made on the edge of a convex region of l². The kernel and the fits are analytic inside,
so they agree there at least as well. If the kernel is not, no fit comes near it.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .._base.arguments import ComplexArray, RealArray

Region = tuple[float, float, float]
"""The l² with |Im l²| ≤ slope (Re l² - apex) and |Im l| ≤ height, as (apex, slope, height)."""
Fit = tuple[float, ComplexArray, ComplexArray]
"""The relative error, the places of the poles, and their weights."""

_SLOPE = 3.0
_MAX_PAIRS = 30
_FURTHEST = 1e13
"""In squared ranges of the kernel."""
_LOOSEST, _TIGHTEST = 1e-2, 1e-14


def region_for(singularities: tuple[complex, ...], width: float) -> Region | None:
    """One that holds the paths of elastic scattering. None for a massless exchange."""
    lightest = min((abs(np.sqrt(complex(z)).imag) for z in singularities), default=math.inf)
    reach = min(0.9 * lightest, 1.5 * width)
    if not 0 < reach < math.inf:
        return None
    # Only a singularity on the negative axis lies outside a wider one.
    wide = not any(complex(z).imag for z in singularities)
    return -(reach**2), _SLOPE, reach * (1.4 if wide else 1)


def _edge(region: Region, density: int) -> ComplexArray:
    """Points along its upper half, so many to a factor e in the distance from the apex."""
    apex, slope, height = region
    nearest, middle = 0.01, 1e2
    distances = np.r_[
        np.linspace(0, nearest, density // 2 + 2)[1:-1],
        np.geomspace(nearest, middle, round(3 * density * math.log(middle / nearest))),
        np.geomspace(middle, _FURTHEST, round(density * math.log(_FURTHEST / middle)))[1:],
    ]
    x = apex * (1 - distances)
    edge: ComplexArray = x + 1j * np.minimum(
        slope * (x - apex), 2 * height * np.sqrt(x + height**2)
    )
    return edge


def _is_near(region: Region, places: ComplexArray) -> bool:
    apex, slope, height = region
    wedge = np.abs(places.imag) <= slope * (places.real - apex)
    return bool(np.any(wedge & (np.abs(np.sqrt(places).imag) <= height)))


def _greedy_poles(x: ComplexArray, f: ComplexArray, share: RealArray) -> Iterator[ComplexArray]:
    """Those of each step of the AAA algorithm, with conjugate support points.

    SciPy's gives only its last step.
    """
    fit, free, support = np.zeros_like(f), np.ones(len(x), bool), list[int]()
    for _ in range(_MAX_PAIRS):
        support.append(int(np.argmax(np.abs(f - fit) * share * free)))
        free[support[-1]] = False
        nodes, values = (np.r_[own[support], own[support].conj()] for own in (x, f))
        cauchy = 1 / (x[free, np.newaxis] - nodes)
        one, other = np.hsplit((f[free, np.newaxis] - values) * cauchy, 2)
        both = np.c_[one + other, 1j * (one - other)] * share[free, np.newaxis]
        triangle = np.linalg.qr(np.r_[both.real, both.imag], mode="r")
        real, imag = np.split(np.linalg.svd(triangle)[2][-1], 2)
        weights = np.r_[real + 1j * imag, real - 1j * imag]
        fit[free] = cauchy @ (weights * values) / (cauchy @ weights)
        # The zeros of Σ weights/(x - nodes), and one eigenvalue at the first node.
        rest = np.diag(nodes) - np.outer(weights, nodes - nodes[0]) / weights.sum()
        yield np.linalg.eigvals(rest[1:, 1:])


def _with_weights(
    places: ComplexArray, l2: ComplexArray, values: ComplexArray, size: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """The places in exactly conjugate pairs, and the weights that fit best."""
    real = np.abs(places.imag) < 1e-4 * np.abs(places)
    single, upper = places.real[real], places[~real & (places.imag > 0)]
    one, other = (1 / (l2[:, np.newaxis] - own) for own in (upper, upper.conj()))
    basis = np.c_[1 / (l2[:, np.newaxis] - single), one + other, 1j * (one - other)]
    basis, values = basis / size[:, np.newaxis], values / size
    scales = np.abs(basis).max(axis=0)
    rows = np.r_[basis.real, basis.imag] / scales
    found = np.linalg.lstsq(rows, np.r_[values.real, values.imag], rcond=1e-15)[0] / scales
    first, second = np.split(found[len(single) :], 2)
    weights = np.r_[found[: len(single)], first + 1j * second, first - 1j * second]
    return np.r_[single, upper, upper.conj()], weights


def _shares(distances: RealArray, sizes: RealArray) -> RealArray:
    """How much an error matters. Where the kernel has fallen below 1/l², so has the solution."""
    order = np.argsort(-distances)
    envelope = np.empty_like(sizes)
    envelope[order] = np.maximum.accumulate(sizes[order])
    shares: RealArray = np.minimum(np.maximum(envelope, distances**-0.5), 1)
    return shares


def pole_ladder(function: Callable[[ComplexArray], ComplexArray], region: Region) -> list[Fit]:
    """Fits by falling error, which is that of K (l² + range²) over its largest value."""
    shift = -3 * region[0]
    l2, probes = _edge(region, 5), np.r_[_edge(region, 11), _edge(region, 2).real]
    values, exact = function(l2), function(probes)
    largest = np.abs(exact * (probes + shift)).max()
    fits: list[Fit] = []
    if not np.isfinite(values).all() or not largest < math.inf:
        return fits
    stalls = 0
    with np.errstate(all="ignore"):
        scaled = values * (l2 + shift) / largest
        share = _shares(np.abs(l2 / shift + 1), np.abs(scaled))
        matters = _shares(np.abs(probes / shift + 1), np.abs(exact * (probes + shift)) / largest)
        try:
            for x in _greedy_poles(shift / (l2 + shift), scaled, share):
                places = np.r_[shift / x - shift, -shift]
                places = places[[not _is_near(region, own) for own in places] & np.isfinite(places)]
                places, weights = _with_weights(places, l2, values, largest / (l2 + shift) / share)
                terms = weights / (probes[:, np.newaxis] - places)
                misfit = np.abs(terms.sum(axis=1) - exact) + 2e-16 * np.abs(terms).sum(axis=1)
                misfit *= np.abs(probes + shift) / largest
                error = float(np.max(np.maximum(misfit * matters, misfit**2)))
                better = error < (0.7 * fits[-1][0] if fits else _LOOSEST)
                if better and not _is_near(region, places):
                    fits.append((error, places, weights))
                stalls = 0 if better or not fits else stalls + 1
                if stalls == 4 or error < _TIGHTEST:
                    break
        except np.linalg.LinAlgError:
            pass  # The fits so far have been checked, and the core does without any others.
    return fits
