"""The covariance of the parameters."""

import math

import numpy as np

from .._base.arguments import RealArray

_UNSEEN = 1e-8
"""A parameter with this share of the largest effect has none."""
_DEGENERATE = 2e-5
"""The derivatives are not known well enough to tell a smaller singular value from 0."""
_INVOLVED = 1e-3
"""The least share that a parameter has in a direction which the data do not see."""


class Covariance:
    """As uncorrelated directions in the space of the free parameters."""

    def __init__(
        self, jacobian: RealArray, sizes: RealArray, variance: float, *, exact: bool = False
    ) -> None:
        """`variance` is that of a weighted residual. An `exact` Jacobian is from a closed form."""
        self.sizes = sizes
        norms = np.linalg.norm(jacobian, axis=0)
        unseen = norms * sizes <= _UNSEEN * np.max(norms * sizes)
        norms = np.where(unseen, 1 / sizes, norms)
        padded = np.vstack([jacobian * ~unseen / norms, np.zeros((len(sizes),) * 2)])
        images, values, vectors = np.linalg.svd(padded, full_matrices=False)
        seen = values > _DEGENERATE ** (1 + exact) * values[0]
        self.unseen = (np.abs(vectors[~seen]) > _INVOLVED).any(axis=0)
        """Whether each parameter has a part in a direction that the data do not see."""
        self.directions: RealArray = vectors / norms
        self.lengths: RealArray = np.full(len(values), math.inf)
        """The standard deviation along each direction."""
        self.lengths[seen] = math.sqrt(variance) / values[seen]
        self._inverse = self.directions[seen].T / values[seen] @ images[: len(jacobian), seen].T
        self._involved = np.abs(vectors) > _INVOLVED

    def matrix(self) -> RealArray:
        """Infinite between parameters that the data do not determine."""
        known = np.isfinite(self.lengths)
        steps = self.directions[known] * self.lengths[known, np.newaxis]
        free = (self.directions * self._involved)[~known]
        unbounded = free.T @ free
        whole: RealArray = np.where(
            unbounded == 0, steps.T @ steps, np.copysign(math.inf, unbounded)
        )
        return whole

    def deviations(self, slopes: RealArray) -> RealArray:
        """The standard deviations of values with these derivatives, as [value][parameter]."""
        along = np.abs(slopes @ self.directions.T)
        unmoved = along <= _INVOLVED * (np.abs(slopes) @ np.abs(self.directions.T))
        lengths = np.where(unmoved & np.isinf(self.lengths), 0, self.lengths)
        whole: RealArray = np.linalg.norm(along * lengths, axis=1)
        return whole

    def refit(self, misses: RealArray) -> RealArray:
        """The step that makes up for these weighted residuals, as far as any does."""
        step: RealArray = -self._inverse @ misses
        return step
