"""What noise does to a rational fit: removing it, detecting it, and ranking the poles."""

from dataclasses import dataclass, replace

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .._base.errors import warn_accuracy
from .aberth import distance_to_nodes
from .least_squares import Smoothed, smooth
from .samples import Samples

# The longest least-squares fits, for a stated noise and in search of an unstated one.
MAX_TERMS, MAX_PROBING_TERMS = 80, 40
# Samples that scatter by more than this many standard deviations contradict the stated noise.
EXCESS_SCATTER = 2.5
# Fewer terms than this cannot be told from a fit that needs them all.
FEWEST_NOISY_TERMS = 8
# Among fewer samples than this, detail that they do not resolve looks like noise. There the shorter
# fit must be shorter still, and leave less than SMALL_SCATTER.
FEW_SAMPLES, SMALL_SCATTER = 16, 0.01
# Scatter below this share of the values is rounding.
ROUNDING = 1e-12
# In ranking poles no sample counts as smaller than this multiple of its noise, or a long tail
# that is mostly noise would decide the order.
SIGNAL_OVER_NOISE = 100
# Of more poles than this, the weakest are ranked by the size of their term alone.
MAX_COMPARED_POLES = 200


@dataclass(frozen=True)
class Scatter:
    """How the samples lie about a much shorter fit than the one that passes through them."""

    absolute: float  # the standard deviation of each real part of f
    relative: float  # the same, over the samples' sizes
    terms: int  # of the shorter fit

    def describe(self, terms: int) -> str:
        """The finding and its remedy, for a fit with `terms` terms."""
        return (
            f"the fit is following noise: it has {terms} terms, but {self.terms} describe the "
            f"data to {self.absolute:.1g}, so most of its poles mean nothing; state the noise, "
            f"as in noise={self.absolute:.1g} or --noise {self.absolute:.1g}"
        )


def _smooth(samples: Samples, sigma: RealArray, max_terms: int) -> tuple[Smoothed, float]:
    mirrored = samples.symmetric and not samples.real
    fit, scatter = smooth(
        (samples.z - samples.origin) / samples.z_unit,
        samples.f / samples.f_unit,
        np.clip(sigma, 1e-100 * samples.f_unit, 1e100 * samples.f_unit) / samples.f_unit,
        known=samples.noise is not None,
        parts=1 if samples.real else 2,
        copies=2 if mirrored else 1,
        max_terms=max_terms,
    )
    values = fit.values * samples.f_unit
    if mirrored:
        values = (values + values[samples.mirrors].conj()) / 2
    return replace(fit, values=values.real.astype(complex) if samples.real else values), scatter


def without_noise(samples: Samples) -> tuple[Samples, int | None]:
    """Samples of the least-squares fit and its number of terms, if the noise is stated."""
    if samples.noise is None:
        return samples, None
    fit, scatter = _smooth(samples, samples.noise, min(MAX_TERMS, len(samples.z)))
    if scatter > EXCESS_SCATTER:
        worst = int(np.argmax(np.abs(samples.f - fit.values) / samples.noise))
        warn_accuracy(
            f"the samples scatter about the fit by {scatter:.2g} times the stated noise, most at "
            f"{samples.places[worst]}; check that sample, or state a larger noise"
        )
    return replace(samples, f=fit.values), fit.terms


def followed_noise(samples: Samples, terms: int, misfit: float) -> Scatter | None:
    """The noise that a fit with `terms` terms passes through, if it does.

    It does if a fit with half as many terms is as good. `misfit` is the best relative accuracy
    with which it predicted the samples that it had not used.
    """
    if terms < FEWEST_NOISY_TERMS or misfit < ROUNDING or samples.noise is not None:
        return None
    fit, relative = _smooth(samples, samples.sizes, min(MAX_PROBING_TERMS, terms // 2))
    if not ROUNDING < relative < 2 * misfit:
        return None
    count = len(samples.z)
    if count < FEW_SAMPLES and (relative > SMALL_SCATTER or 2 * fit.terms + 2 > count):
        return None
    # The medians of |x| and of |x + iy| for normal x and y. Unlike a mean, they ignore outliers.
    median = 0.674 if samples.real else 1.177
    return Scatter(float(np.median(np.abs(samples.f - fit.values))) / median, relative, fit.terms)


def split_pairs(
    poles: ComplexArray, roots: ComplexArray, nodes: ComplexArray, widest: float
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """The poles and roots that do not cancel, and the poles that do.

    They cancel within `widest` times their distance from the second nearest node.
    """
    epsilon = np.finfo(float).eps
    reaches = widest * distance_to_nodes(poles, nodes, rank=1)
    spurious = np.zeros(len(poles), dtype=bool)
    for i, pole in enumerate(poles):
        gaps = np.abs(roots - pole)
        if gaps.min(initial=np.inf) <= reaches[i] + 1e3 * epsilon * (abs(pole) + epsilon):
            spurious[i], roots = True, np.delete(roots, gaps.argmin())
    return poles[~spurious], roots, poles[spurious]


def pole_importances(
    samples: Samples, poles: ComplexArray, residues: ComplexArray, followed: float
) -> RealArray:
    """The relative rms change at the samples if a pole is dropped and the other residues adjust.

    The residue alone misleads: distant poles that share a smooth background have huge ones.
    `followed` is the noise that the fit follows.
    """
    z, poles = samples.z / samples.z_unit, poles / samples.z_unit
    noise = followed if samples.noise is None else samples.noise
    weights = (
        samples.f_unit / np.maximum(samples.sizes, SIGNAL_OVER_NOISE * noise) / np.sqrt(len(z))
    )

    def term(pole: complex) -> ComplexArray:
        gaps = z - pole
        return np.asarray(weights / np.where(np.abs(gaps) < 1e-100, 1e-100, gaps))

    with np.errstate(all="ignore"):
        lengths = np.array([np.linalg.norm(term(pole)) for pole in poles])
        sizes: RealArray = np.abs(residues) / samples.f_unit / samples.z_unit * lengths
        compared = np.argsort(-sizes)[:MAX_COMPARED_POLES]
        columns = np.transpose(
            [*(term(poles[i]) / lengths[i] for i in compared), weights / np.linalg.norm(weights)]
        )
        # Column j lies at 1/√((AᴴA)⁻¹)ⱼⱼ from the span of the others.
        _, singular, right = np.linalg.svd(np.nan_to_num(columns), full_matrices=False)
        inverse = np.linalg.norm(right / np.maximum(singular, 1e-16)[:, None], axis=0)
        sizes[compared] /= inverse[:-1]
    return sizes


def most_important_first(importances: RealArray) -> list[int]:
    """The order of the poles. Those that are equal but for rounding keep their order."""
    return sorted(range(len(importances)), key=lambda i: -float(f"{importances[i]:.6g}"))
