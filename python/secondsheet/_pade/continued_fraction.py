"""The interpolating continued fraction 1 + c₁(z - z₀)/(1 + c₂(z - z₁)/(1 + ...)) = A(z)/B(z)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import ComplexArray, RealArray
from .aberth import aberth, distance_to_nodes

EPSILON = float(np.finfo(float).eps)
TINY = float(np.finfo(float).tiny)


@dataclass(frozen=True)
class Interpolation:
    """The terms that `interpolate` chose."""

    support: list[int]  # the samples that became z₀, z₁, ...
    coefficients: ComplexArray  # c₁, c₂, ...
    noise: float  # the best relative accuracy with which the unused samples were predicted


def interpolate(
    z: NDArray[Any],
    f: NDArray[Any],
    sizes: RealArray,
    *,
    reciprocal: bool,
    mirrors: NDArray[np.intp],
    rtol: float,
    epsilon: Any,
    max_terms: int | None = None,
) -> Interpolation:
    """Fit f/f(z₀) by B/A, or by A/B if `reciprocal`, to `rtol * sizes` or with `max_terms`.

    Each term takes the sample that is fitted worst, which plays the part of pivoting, or else
    the mirror image of the last one. The arrays hold doubles or mpmath's numbers, with rounding
    error `epsilon`.
    """
    pivot = int(np.argmax(np.abs(f)))
    support, coefficients = [pivot], []
    rest = np.arange(len(z))
    # At each unused sample the tail of the fraction must equal upper/lower. Their difference is
    # also the fit's residual times its denominator, so all four arrays share one normalisation.
    one = 0 * f + 1
    upper, lower = (f, f[pivot] * one) if reciprocal else (f[pivot] * one, f)
    denominator, previous = one, 0 * one if reciprocal else one
    noise, unpaired = 1.0, True
    while True:
        keep = rest != pivot
        rest, denominator, previous = rest[keep], denominator[keep], previous[keep]
        upper, lower = (z[rest] - z[pivot]) * lower[keep], (upper - lower)[keep]
        if not len(rest):
            break
        norm = np.abs(denominator) + np.abs(previous) + TINY
        with np.errstate(over="ignore"):
            misfit = np.abs(lower) / (np.abs(denominator) + epsilon**2 * norm) / sizes[rest]
        best = int(np.argmax(misfit))
        # The last few samples are left because they happen to fit, and would flatter the noise.
        if 4 * len(rest) > len(z) or misfit[best] < noise / 1e3:
            noise = min(noise, float(misfit[best]))
        if len(support) == max_terms:
            break
        image = np.flatnonzero(rest == mirrors[pivot])
        if unpaired and image.size and misfit[image[0]] > 4 * epsilon:
            best, unpaired = int(image[0]), False
        elif misfit[best] <= rtol:
            break
        else:
            # A sample at which the tail should vanish, such as f = 0, waits for a later term.
            regular = (np.abs(upper) > 100 * epsilon * np.abs(lower)) & (misfit > rtol)
            best = int(np.argmax(misfit * regular)) if regular.any() else best
            unpaired = True
        # If it cannot wait, the tail is given a negligible value instead.
        coefficient = lower[best] / upper[best] if upper[best] else np.inf
        if not abs(coefficient) < EPSILON**-3:
            coefficient = one[0] * EPSILON**-3
        step = coefficient * (z[rest] - z[pivot])
        denominator, previous = (denominator + step * previous) / norm, denominator / norm
        upper, lower = coefficient * upper / norm, lower / norm
        pivot = int(rest[best])
        support.append(pivot)
        coefficients.append(complex(coefficient))
    return Interpolation(support, np.array(coefficients, dtype=complex), noise)


@dataclass(frozen=True)
class ContinuedFraction:
    """A/B, given c₁, c₂, ... and as many nodes z₀, z₁, ..."""

    coefficients: ComplexArray
    nodes: ComplexArray

    def tail(self) -> "ContinuedFraction":
        """The fraction without its first term. Its A is this one's B."""
        return ContinuedFraction(self.coefficients[1:], self.nodes[1:])

    def evaluate(self, z: ComplexArray, *, slopes: bool = False) -> tuple[ComplexArray, ...]:
        """A and B, and with `slopes` A' and B' too, up to one common factor at each z."""
        a = b = np.ones_like(z)
        da = db = np.zeros_like(z)
        for coefficient, node in zip(self.coefficients[::-1], self.nodes[::-1], strict=True):
            step = coefficient * (z - node)
            scale = 1 / (np.abs(a) + np.abs(b) + TINY)
            a, b = a * scale, b * scale
            if slopes:
                da, db = (da + step * db) * scale + coefficient * b, da * scale
            a, b = a + step * b, a
        return (a, b, da, db) if slopes else (a, b)

    def powers(self, centre: complex, radius: float, noise: float) -> tuple[ComplexArray, ...]:
        """A and B in rising powers of (z - centre)/radius, up to a common factor.

        Leading coefficients that are only the `noise` of a cancellation are left out: they would
        give a polynomial poles near infinity.
        """
        # The second row of each array sums the moduli of the terms that make up the first.
        a = np.zeros((2, len(self.nodes) // 2 + 2), dtype=complex)
        a[:, 0] = 1
        b = a.copy()
        for coefficient, node in zip(self.coefficients[::-1], self.nodes[::-1], strict=True):
            constant, linear = coefficient * (centre - node), coefficient * radius
            longer = a + np.array([[constant], [abs(constant)]]) * b
            longer[:, 1:] += np.array([[linear], [abs(linear)]]) * b[:, :-1]
            norm = np.abs(longer[1]).max()
            a, b = longer / norm, a / norm

        def trimmed(polynomial: ComplexArray) -> ComplexArray:
            size, bound = np.abs(polynomial)
            kept = (size > noise * size.max()) | (size > np.sqrt(noise) * bound)
            return polynomial[0, : np.flatnonzero(kept).max(initial=0) + 1]

        return trimmed(a), trimmed(b)

    def degree(self, centre: complex, radius: float, noise: float) -> int:
        """The degree of A."""
        full = (len(self.nodes) + 1) // 2
        # A long fraction comes from noisy data, where nothing cancels but powers underflow.
        return full if full > 50 else len(self.powers(centre, radius, noise)[0]) - 1

    def zeros(self, count: int, radius: float) -> ComplexArray:
        """The `count` zeros of A, by Aberth's iteration on the fraction itself.

        The coefficients of the powers of z would lose them to rounding long before that.
        """

        def polynomial(z: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
            value, _, slope, _ = self.evaluate(z, slopes=True)
            return value, slope

        start = self.nodes[::2][:count]
        if not count:
            return start
        spacing = distance_to_nodes(start, self.nodes, rank=1) if len(self.nodes) > 1 else radius
        offsets = spacing * np.exp(2.4j * np.arange(1, count + 1))
        return aberth(polynomial, start + offsets, self.nodes)
