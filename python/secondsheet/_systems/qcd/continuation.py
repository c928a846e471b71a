"""A meson past the poles of its quarks, from rational fits to its equation below them.

The core gives the equation as small matrices between fixed amplitudes. Many fits continue those,
each in a slightly different way. The middle one is the result, and their spread gives its error.
"""

import itertools
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from ... import _core
from ..._base.arguments import ComplexArray, RealArray
from ..._base.errors import InaccessibleError
from ..._pade.shared_poles import SharedFit, shared_fits
from .thresholds import REAL_SAMPLES, Thresholds

_MOST_LOST = 5
"""Of the depth that was asked for."""
_CHOSEN = [10, 0, 13, 19, 23]
"""The samples whose states are the amplitudes. The first sets their measure."""
_SOFTNESSES = 0.2, 1.6
_MOST_SUPPORT = 0.68
"""Of the samples."""
_COARSER = 30
"""Times the least misfit: that of each family's coarser fit."""
_SMALLER_BASIS = 4e-4
_KNOWN = 0.05
"""The fits can all agree and be wrong where their relative spread is larger."""
_QUANTILE, _SAFETY = 0.8, 1.5
"""The error is this factor times the distance within which that share of the fits lie."""


class Matrices(NamedTuple):
    """As the core's `Projection` has them."""

    importances: RealArray
    images: ComplexArray
    loops: ComplexArray
    overlaps: ComplexArray

    def first(self, size: int) -> "Matrices":
        """Between the most important amplitudes alone."""
        return Matrices(self.importances[:size], *(own[:, :size, :size] for own in self[1:]))


@dataclass(frozen=True)
class Guess:
    """One way to continue."""

    thresholds: Thresholds
    softness: float
    fit: SharedFit
    matrices: Matrices

    def _at(self, kappa: complex, samples: ComplexArray) -> ComplexArray:
        factors = self.fit.factors(self.thresholds.opened(kappa, self.softness))
        return np.tensordot(factors, samples[self.fit.support], 1)

    def image(self, kappa: complex) -> ComplexArray:
        """The operator whose eigenvalues are λ."""
        return self._at(kappa, self.matrices.images)

    def _improved(
        self, kappa: complex, values: ComplexArray, vectors: ComplexArray
    ) -> ComplexArray:
        """This quotient is of second order in what the amplitudes leave out."""
        loops, norms = (
            np.sum(vectors * (own @ vectors), axis=0)
            for own in (self._at(kappa, self.matrices.loops), self.matrices.overlaps.sum(axis=0))
        )
        # It fails where a norm vanishes, as two eigenvalues meet.
        near = np.abs(loops - values * norms) < 0.03 * np.abs(values * norms)
        return np.where(near, loops / np.where(near, norms, 1), values)

    def values(self, kappa: complex) -> ComplexArray:
        """All λ, by decreasing real part."""
        values = self._improved(kappa, *np.linalg.eig(self.image(kappa)))
        return values[np.argsort(-values.real)]

    def state_near(self, kappa: complex, value: complex) -> tuple[complex, ComplexArray]:
        """A λ near this one, and its vector, by inverse iteration."""
        image = self.image(kappa)
        vector: Any = self.matrices.importances + 0j
        identity = np.eye(len(image))
        for step in range(12):
            inverse = np.linalg.inv(image - (value + 1e-11j) * identity)
            for _ in range(2 if step else 8):
                vector = inverse @ vector
                vector /= np.linalg.norm(vector)
            value = complex(vector.conj() @ image @ vector)
            if np.linalg.norm(image @ vector - value * vector) < 1e-10:
                break
        return complex(self._improved(kappa, np.array([value]), vector[:, np.newaxis])[0]), vector

    def value_near(self, kappa: complex, value: complex) -> complex:
        """That λ alone."""
        return self.state_near(kappa, value)[0]


def nearest(values: ComplexArray, aims: ComplexArray) -> ComplexArray:
    """One of the values for each aim."""
    found: ComplexArray = values[np.abs(values - aims[:, np.newaxis]).argmin(axis=1)]
    return found


def spread(values: Any, middle: Any) -> Any:
    """The error of the `middle` one of the values along the first axis. NaN is a lost one."""
    distances = np.nan_to_num(np.abs(values - middle), nan=1e300)
    return _SAFETY * np.quantile(distances, _QUANTILE, axis=0, method="higher")


def middle_of(values: ComplexArray) -> Any:
    """The medians of the real and of the imaginary parts along the first axis."""
    return np.nanmedian(values.real, axis=0) + 1j * np.nanmedian(values.imag, axis=0)


def _guesses(thresholds: Thresholds, matrices: Matrices) -> list[Guess]:
    masses = thresholds.samples()
    off_axis = np.arange(REAL_SAMPLES, len(masses))
    masses, numbers = np.r_[masses, masses[off_axis].conj()], np.r_[: len(masses), off_axis]
    images, loops = (np.r_[own, own[off_axis].conj()] for own in matrices[1:3])
    matrices = matrices._replace(images=images, loops=loops)
    weighted = images * np.outer(matrices.importances, matrices.importances)

    def family(own: Thresholds, softness: float, kept: Any) -> list[Guess]:
        z = own.opened(own.kappa(masses[kept]), softness)
        fits = list(shared_fits(z, weighted[kept], int(_MOST_SUPPORT * len(z))))
        best = min(fits[-3:], key=lambda fit: fit.misfit)
        coarser = next(fit for fit in fits if fit.misfit <= _COARSER * best.misfit)
        return [
            Guess(own, softness, fit._replace(support=np.flatnonzero(kept)[fit.support]), matrices)
            for fit in (best, coarser)
        ]

    # All samples, those without the nearest to the threshold, and those without the deepest.
    subsets = numbers >= 0, np.abs(numbers - REAL_SAMPLES) > 1, numbers < numbers.max() - 1
    pairs = itertools.product(_SOFTNESSES, subsets)
    return [guess for pair in pairs for guess in family(thresholds, *pair)]


class Continuation:
    """One wave, with amplitudes for so many states."""

    def __init__(self, thresholds: Thresholds, matrices: Matrices) -> None:
        self.thresholds, self.guesses = thresholds, _guesses(thresholds, matrices)
        size = int(np.sum(matrices.importances > _SMALLER_BASIS))
        first = self.guesses[0]
        self.smaller = replace(first, matrices=first.matrices.first(size))
        """The first guess with fewer amplitudes. Their distance adds to every error."""

    @classmethod
    def of(
        cls,
        meson: _core.quarks.Meson,
        thresholds: Thresholds,
        quarks: Any,
        count: int,
        depth: int,
        threads: int,
    ) -> Self:
        """Mesons whose `quarks` are equal share their samples of those."""
        kept = _kept_for((quarks, depth))
        if not kept:
            kept.append(_core.quarks.SampledQuarks(meson, thresholds.samples(), depth, threads))
        if kept[0].depth() < depth - _MOST_LOST:
            raise InaccessibleError(
                "the quarks' poles crowd the largest grid too closely to continue"
            )
        importances, *others = kept[0].project(meson, _CHOSEN, count, threads)
        return cls(thresholds, Matrices(np.array(importances), *others))

    def eigenvalues(self, kappa: complex, count: int) -> tuple[ComplexArray, RealArray]:
        """The first λ and their errors, which are infinite where nothing is known."""
        every = [own.values(kappa) for own in self.guesses]
        # A fit can have a false eigenvalue, so the one that is most like the others names them.
        tops = np.array([own[:count] for own in every])
        folded = tops.real + 1j * np.abs(tops.imag)
        named = tops[np.abs(folded - middle_of(folded)).sum(axis=1).argmin()]
        values = np.array([nearest(own, named) for own in every])
        middle = middle_of(values)
        shifted = np.sqrt(kappa**2 + 2 * self.thresholds.doubt / self.thresholds.top)
        shifted *= 1 if abs(shifted - kappa) < abs(shifted + kappa) else -1
        others = self.smaller.values(kappa), self.guesses[0].values(shifted)
        errors = spread(values, middle) + sum(
            np.abs(nearest(own, named) - values[0]) for own in others
        )
        # One that other fits put further up may be missing here.
        ranks = spread(tops.real, named.real) / _SAFETY
        errors = np.maximum(errors, ranks) + self.thresholds.unseen(kappa) * np.abs(middle)
        return middle, np.where(errors < _KNOWN * np.abs(middle), errors, np.inf)


@lru_cache(maxsize=2)
def _kept_for(quarks: Any) -> list[_core.quarks.SampledQuarks]:
    """A place for the samples of the last quarks, which take up to a few hundred MB."""
    return []
