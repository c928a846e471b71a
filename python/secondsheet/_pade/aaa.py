"""SciPy's AAA fit, made independent of the units of the samples and checked against them."""

import warnings
from functools import cached_property
from typing import Any

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .._base.errors import warn_accuracy
from .aberth import aberth, distance_to_nodes
from .noise import (
    FEW_SAMPLES,
    Scatter,
    followed_noise,
    pole_importances,
    split_pairs,
    without_noise,
)
from .samples import Samples

MAX_SUPPORT = 100
# A sum that is this small against its terms has cancelled.
CANCELLED = 1e-11
# Noise below this share of the largest value is not reported.
QUIET = 1e-8


def _zeros(nodes: ComplexArray, weights: ComplexArray, guesses: ComplexArray) -> ComplexArray:
    """The finite zeros of Σ weights/(z - nodes), from SciPy's `guesses`.

    Those are eigenvalues, with errors in proportion to the largest node.
    """
    guesses = guesses[np.argsort(np.abs(guesses))]
    # Each vanishing moment puts a zero at infinity, which rounding brings to a finite distance.
    count, moments = len(nodes) - 1, weights
    while count and abs(moments.sum()) <= CANCELLED * np.abs(moments).sum():
        count, moments = count - 1, moments * nodes
    near = np.count_nonzero(np.abs(guesses) < 10 * np.abs(nodes).max())
    guesses = guesses[: max(count, int(near))]

    def polynomial(z: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The sum times Π (z - nodes), and its slope, over that product."""
        gaps = z[:, None] - nodes
        on_node = np.abs(gaps) < 1e-140
        cauchy = 1 / np.where(on_node, 1, gaps)
        value = np.where(on_node.any(axis=1), 0, cauchy @ weights)
        return value, value * cauchy.sum(axis=1) - cauchy**2 @ weights

    # The nudge separates equal guesses, and lets real ones become a complex pair.
    reach = np.abs(guesses) + distance_to_nodes(guesses, nodes)
    nudge = 1e-8 * reach * np.exp(2.4j * np.arange(1, len(guesses) + 1))
    return aberth(polynomial, guesses + nudge, nodes)


class ScaledAAA:
    """`scipy.interpolate.AAA` of samples that have been checked, with Schlessinger's methods."""

    def __init__(self, samples: Samples, rtol: float) -> None:
        from scipy.interpolate import AAA

        samples, terms = without_noise(samples)
        self._samples, self._rtol = samples, rtol
        z, f = self._scaled(samples.z), samples.f / samples.f_unit
        support = MAX_SUPPORT if terms is None else terms // 2 + 1
        # SciPy's warnings count the pairs that it removes, or say what is checked below.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            try:
                self._fit: Any = AAA(z, f, rtol=rtol, max_terms=support)
                misfit = np.abs(self._fit(z) - f)
            except (ValueError, np.linalg.LinAlgError):
                misfit = np.full(len(z), np.nan)
        # For a spike on a constant, SciPy fails or invents poles, depending on its version.
        excess = np.abs(f - np.median(f.real) - 1j * np.median(f.imag))
        if np.isnan(misfit).any() or (len(f) > 3 and np.count_nonzero(excess) == 1):
            odd = int(excess.argmax())
            raise ValueError(
                f"AAA finds no rational function for these samples; {samples.places[odd]} stands "
                "out most from the rest, so check it, or use the fit schlessinger"
            )
        self._terms = 2 * len(self._fit.weights) - 1
        self._check(z, f, misfit)

    def _check(self, z: ComplexArray, f: ComplexArray, misfit: RealArray) -> None:
        # A spike is met by a pole and a root on top of it, which shows just beside the sample.
        step = 1e-9 * distance_to_nodes(z, z, rank=min(1, len(z) - 1))
        with np.errstate(all="ignore"):
            jump = np.abs(self._fit(z + step) - f)
        if self._scatter:
            warn_accuracy(self._scatter.describe(self._terms))
        elif not jump.max() <= max(0.01, 10 * self._rtol):
            warn_accuracy(
                f"AAA does not pass smoothly through {self._samples.places[int(jump.argmax())]}; "
                "check that sample, or state the noise"
            )
        elif len(self._fit.errors) == MAX_SUPPORT and misfit.max() > self._rtol:
            warn_accuracy(
                f"AAA does not reach rtol with {MAX_SUPPORT} terms; state the noise of the data"
            )

    @cached_property
    def _scatter(self) -> Scatter | None:
        # Once few samples are left over, AAA meets them all however noisy they are.
        errors = self._fit.errors[: max(1, 3 * len(self._samples.z) // 8)]
        if errors.min() < QUIET or len(self._samples.z) < FEW_SAMPLES:
            return None
        worst = errors.min() * self._samples.f_unit / self._samples.sizes.min()
        return followed_noise(self._samples, self._terms, worst)

    def followed_noise(self) -> float:
        """The size of the noise that the fit passes through, or 0 if it follows none."""
        return self._scatter.absolute if self._scatter else 0.0

    def _scaled(self, z: ComplexArray) -> ComplexArray:
        return (z - self._samples.origin) / self._samples.z_unit

    def _unscaled(self, z: ComplexArray) -> ComplexArray:
        if self._samples.real or self._samples.symmetric:
            z = np.where(np.abs(z.imag) < 1e-13 * np.abs(z.real), z.real, z)
        return z * self._samples.z_unit + self._samples.origin

    def __call__(self, z: ComplexArray) -> Any:
        with np.errstate(all="ignore"):
            return self._fit(self._scaled(z)) * self._samples.f_unit

    @cached_property
    def _spectrum(self) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
        """The poles, the roots, and the poles that a root cancels to rounding."""
        poles = _zeros(self._fit.support_points, self._fit.weights, self._fit.poles())
        return split_pairs(poles, self._roots(), self._scaled(self._samples.z), CANCELLED)

    def _roots(self) -> ComplexArray:
        fit = self._fit
        if not fit.support_values.any():
            return np.empty(0, dtype=complex)
        # A support point at which f vanishes is a root, and drops out of the numerator's sum.
        zero = fit.support_values == 0
        guesses = fit.roots()
        for node in fit.support_points[zero][: len(guesses)]:
            guesses = np.delete(guesses, np.abs(guesses - node).argmin())
        weights = fit.weights * fit.support_values
        others = _zeros(fit.support_points[~zero], weights[~zero], guesses)
        return np.concatenate([fit.support_points[zero], others])

    def poles(self) -> ComplexArray:
        """The poles, without those of spurious pairs."""
        return self._unscaled(self._spectrum[0])

    def roots(self) -> ComplexArray:
        """The roots, without those of spurious pairs."""
        return self._unscaled(self._spectrum[1])

    def residues(self) -> ComplexArray:
        """The residue at each of `poles()`."""
        fit, samples = self._fit, self._samples
        with np.errstate(all="ignore"):
            cauchy = 1 / (self._spectrum[0][:, None] - fit.support_points)
            residues = -(cauchy @ (fit.weights * fit.support_values)) / (cauchy**2 @ fit.weights)
            # A pole that has landed on a support point belongs to a weight of zero.
            residues[np.isnan(residues)] = 0
            return np.asarray(residues * samples.z_unit * samples.f_unit)

    def spurious_poles(self) -> ComplexArray:
        """The poles of the spurious pairs that SciPy has not removed."""
        return self._unscaled(self._spectrum[2])

    def importances(self) -> RealArray:
        """How much each of `poles()` matters to the samples."""
        return pole_importances(self._samples, self.poles(), self.residues(), self.followed_noise())
