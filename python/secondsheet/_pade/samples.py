"""Checks of the samples (z, f) to which a rational function is fitted."""

import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import arguments as check
from .._base.arguments import ComplexArray, RealArray

MAX_SAMPLES = 5000
LARGEST = 1e300
DEFAULT_RTOL = 1e-13
# Two values of one sample may differ by this many times their accuracy: among thousands of
# pairs with normal errors, the worst differs by about six standard deviations.
DISAGREEMENT = 8
# A node and a mirror image are one node if they are this close, over the nodes' spacing.
SAME_NODE = 1e-6
# A sample whose noise is given as 0 is held this much tighter than the best of the others.
EXACT_SAMPLE = 1e-4


def _unit(size: float) -> float:
    """A power of two near `size`, by which division is exact."""
    return math.ldexp(1, max(math.frexp(size)[1], -1000))


def _sizes(values: ComplexArray) -> RealArray:
    moduli = np.abs(values)
    sizes: RealArray = np.maximum(moduli, np.median(moduli[moduli > 0]) if moduli.any() else 1)
    return sizes


class NamedRows(list[Any]):
    """A column whose rows have names for messages, such as the lines of a file."""

    def __init__(self, values: Sequence[Any], places: Sequence[str]) -> None:
        super().__init__(values)
        self.places = places


@dataclass(frozen=True)
class _Merger:
    """Which entries become one sample. Entry 2i is row i, and entry 2i + 1 its mirror image."""

    entries: NDArray[np.intp]
    samples: NDArray[np.intp]  # the sample that each entry belongs to
    shares: RealArray  # its weight in that sample

    @cached_property
    def firsts(self) -> NDArray[np.intp]:
        """The first entry of each sample."""
        return self.entries[np.unique(self.samples, return_index=True)[1]]

    def __call__(self, column: NDArray[Any]) -> NDArray[Any]:
        both = np.stack([column, np.conjugate(column)], axis=1).ravel()
        # Averaging differences leaves equal values, and the symmetry, exact.
        first = both[self.firsts]
        shift = 0 * first
        np.add.at(shift, self.samples, (both[self.entries] - first[self.samples]) * self.shares)
        merged: NDArray[Any] = first + shift
        return merged


@dataclass(frozen=True)
class Samples:
    """Finite values at distinct nodes, in double precision."""

    z: ComplexArray
    f: ComplexArray
    noise: RealArray | None  # the standard deviation of each real part of f, if it is stated
    places: list[str]  # where each stood in the input
    mirrors: NDArray[np.intp]  # the index of the sample at z*, if the symmetry is imposed, or -1
    select: _Merger  # merges and mirrors a column of the input as the samples were

    @property
    def symmetric(self) -> bool:
        """Whether f(z*) = f(z)* is imposed."""
        return bool(self.mirrors[0] >= 0)

    @cached_property
    def real(self) -> bool:
        """Whether all the nodes and values are real."""
        return not (self.z.imag.any() or self.f.imag.any())

    @cached_property
    def sizes(self) -> RealArray:
        """What a relative error is measured against: |f|, but at least its median."""
        return _sizes(self.f)

    @cached_property
    def z_unit(self) -> float:
        """A power of two near the spread of the nodes."""
        return _unit(np.abs(self.z - self.z[0]).max())

    @cached_property
    def f_unit(self) -> float:
        """A power of two near the largest |f|."""
        return _unit(np.abs(self.f).max())

    @cached_property
    def origin(self) -> complex:
        """The centre of nodes that are far from 0, and else 0, which keeps small nodes exact."""
        centre = complex((self.z / len(self.z)).sum())
        centre = centre.real if self.symmetric else centre
        return centre if abs(centre) > 4 * self.z_unit else 0


def _column(name: str, values: Any) -> ComplexArray:
    wrong = f"{name} must be a sequence of numbers, not {reprlib.repr(values)}"
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; drop those rows")
    try:
        length = len(values)
    except TypeError:
        raise TypeError(wrong) from None
    if length > MAX_SAMPLES:
        raise ValueError(f"{name} has {length:,} rows; thin them to {MAX_SAMPLES:,} or fewer")
    try:
        array = np.asarray(values)
        # Objects are mpmath's numbers, fractions and the like.
        kinds_fit = array.dtype.kind in "iufc" or (
            array.dtype == object and all(hasattr(item, "imag") for item in array.flat)
        )
        if kinds_fit and array.ndim == 1:
            with np.errstate(over="ignore"):  # what overflows is refused later, by its row
                return array.astype(complex)
    except (ValueError, TypeError, OverflowError):
        raise TypeError(wrong) from None
    raise TypeError(f"{name} must have one axis, not shape {array.shape}" if kinds_fit else wrong)


def _checked_noise(noise: Any, count: int) -> RealArray | None:
    if noise is None:
        return None
    sigma = check.real_array("noise", noise, 0, LARGEST)
    if sigma.shape not in ((), (count,)):
        raise ValueError(
            f"noise must be one number, or one for each of {count} samples, not shape {sigma.shape}"
        )
    if not sigma.any():
        return None
    return np.where(sigma > 0, sigma, EXACT_SAMPLE * sigma[sigma > 0].min()) * np.ones(count)


def _mirror_images(nodes: ComplexArray) -> ComplexArray:
    """z*, or the node that it equals but for rounding, as in a grid from -ω to ω."""
    images: ComplexArray = nodes.conj()
    distinct = np.unique(nodes)
    if len(distinct) < 3 or not nodes.imag.any():
        return images
    from scipy.spatial import KDTree

    points = np.transpose([distinct.real, distinct.imag]) / _unit(np.abs(distinct).max())
    gaps, nearest = map(np.asarray, KDTree(points).query(points * [1, -1], k=2))
    partner = nearest[:, 0]
    same = gaps[:, 0] <= SAME_NODE * gaps[:, 1]
    same &= same[partner] & (partner[partner] == np.arange(len(distinct)))
    which = np.searchsorted(distinct, nodes)
    return np.where(same[which], distinct[partner[which]], images)


def _merger(nodes: ComplexArray, sigma: RealArray | None, symmetric: bool) -> _Merger:
    """Group the entries by their node. The given nodes keep their order, and images follow."""
    number: dict[complex, int] = {}
    columns = (nodes, _mirror_images(nodes)) if symmetric else (nodes,)
    numbers = [[number.setdefault(x, len(number)) for x in column.tolist()] for column in columns]
    samples = np.transpose(numbers).ravel()
    entries = np.arange(0, 2 * len(nodes), 1 if symmetric else 2)
    weights = np.ones(len(entries))
    if sigma is not None:
        least = np.full(len(number), np.inf)
        np.minimum.at(least, samples, sigma[entries // 2])
        weights = (least[samples] / sigma[entries // 2]) ** 2
    return _Merger(entries, samples, weights / np.bincount(samples, weights)[samples])


def _check_agreement(
    merger: _Merger, values: ComplexArray, allowed: RealArray, places: Sequence[str]
) -> None:
    """Refuse entries of one sample that differ by more than both rows are `allowed` to."""
    both = np.stack([values, values.conj()], axis=1).ravel()
    entries, firsts = merger.entries, merger.firsts[merger.samples]
    limit = np.maximum(allowed[entries // 2], allowed[firsts // 2])
    for i in np.flatnonzero(np.abs(both[entries] - both[firsts]) > limit)[:1]:
        entry, first = entries[i], firsts[i]
        clash = (
            "{} repeats the node of {} with another value"
            if entry % 2 == first % 2
            else "f(z*) = f(z)* fails for {} against {}"
        )
        raise ValueError(
            clash.format(places[entry // 2], places[first // 2])
            + f": f is both {both[first]} and {both[entry]}, which differ by "
            f"{abs(both[entry] - both[first]):.2g}; correct or remove one, or state the data's "
            "accuracy as rtol or noise"
        )


def checked_samples(
    z: Any, f: Any, *, rtol: float = DEFAULT_RTOL, noise: Any = None, symmetric: bool = False
) -> Samples:
    """Average samples that repeat within `rtol` or `noise`, and with `symmetric` add (z*, f*)."""
    nodes, values = _column("z", z), _column("f", f)
    if len(nodes) != len(values) or not len(nodes):
        raise ValueError(
            f"z and f must have the same length, at least 1, not {len(nodes)} and {len(values)}"
        )
    places = z.places if isinstance(z, NamedRows) else [f"row {i}" for i in range(len(nodes))]
    for name, column in (("z", nodes), ("f", values)):
        usable = np.maximum(abs(column.real), abs(column.imag)) <= LARGEST
        if not usable.all():
            row = int(usable.argmin())
            raise ValueError(
                f"{name} must be finite and below {LARGEST:g}, but {places[row]} has "
                f"{column[row]}; correct or remove it"
            )
    sigma = _checked_noise(noise, len(nodes))
    merge = _merger(nodes, sigma, symmetric)
    allowed = max(DISAGREEMENT * rtol, DEFAULT_RTOL) * _sizes(values)
    if sigma is not None:
        allowed = allowed + DISAGREEMENT * sigma
    _check_agreement(merge, values, allowed, places)

    mirrors = np.full(len(merge.firsts), -1)
    if symmetric:
        mirrors[merge.samples] = merge.samples[merge.entries ^ 1]
    names = [places[entry // 2] for entry in merge.firsts]
    samples = Samples(merge(nodes), merge(values), None, names, mirrors, merge)
    if sigma is None:
        return samples
    # A weighted mean has the variance σ² × share, whichever of its entries σ is taken from.
    merged = np.zeros(len(names))
    np.maximum.at(merged, merge.samples, sigma[merge.entries // 2] * np.sqrt(merge.shares))
    # Relative and absolute errors add in quadrature.
    return replace(samples, noise=np.hypot(merged, rtol * samples.sizes))
