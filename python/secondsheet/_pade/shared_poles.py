"""Rational fits to many functions at once, with one denominator.

This is the AAA method of Nakatsukasa, Sète and Trefethen, which SciPy has for one function only.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import ComplexArray


class SharedFit(NamedTuple):
    """In barycentric form, so that its value is a sum of samples."""

    support: Any
    """The numbers of those samples."""
    nodes: ComplexArray
    weights: ComplexArray
    misfit: float
    """The largest at any sample, over the largest sample."""

    def factors(self, z: complex) -> ComplexArray:
        """Those on the samples of the `support`."""
        terms: ComplexArray = self.weights / (z - self.nodes + 1e-200)
        terms /= terms.sum()
        return terms


def shared_fits(z: ComplexArray, values: ComplexArray, most: int) -> Iterator[SharedFit]:
    """Ever finer ones to the rows of `values`. Each z is real, or has its conjugate among them."""
    left, sizes, _ = np.linalg.svd(values.reshape(len(z), -1), full_matrices=False)
    f, mirrors = left * sizes, np.abs(z[:, np.newaxis] - z.conj()).argmin(axis=1)
    misses, support = np.linalg.norm(f - f.mean(axis=0), axis=1), np.zeros(0, int)
    while len(support) < most:
        worst = misses.argmax()
        support = np.union1d(support, [worst, mirrors[worst]])
        rest = np.setdiff1d(np.arange(len(z)), support)
        cauchy = 1 / (z[rest, np.newaxis] - z[support])
        loewner = (f[rest, :, np.newaxis] - f[support].T) * cauchy[:, np.newaxis]
        triangle = np.linalg.qr(loewner.reshape(-1, len(support)), mode="r")
        weights = np.linalg.svd(triangle)[2][-1].conj()
        fitted = (cauchy * weights) @ f[support] / (cauchy @ weights)[:, np.newaxis]
        misses = np.full(len(z), -1.0)
        misses[rest] = np.linalg.norm(fitted - f[rest], axis=1)
        yield SharedFit(
            support, z[support], weights, misses.max() / np.linalg.norm(f, axis=1).max()
        )
