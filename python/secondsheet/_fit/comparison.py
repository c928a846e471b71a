"""One model beside all the data."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._base.arguments import RealArray
from .._base.errors import AccuracyWarning, InaccessibleError
from .._equation.options import Settings
from .parameters import Trial
from .series import Reading, Series

_UNUSABLE = 100
"""In tolerances: a trial model whose values have larger errors is out of reach."""


@dataclass(frozen=True)
class Comparison:
    """It has a reading for each series."""

    trial: Trial
    series: list[Series]
    settings: Settings
    readings: list[Reading]

    @classmethod
    def of(
        cls,
        trial: Trial,
        series: list[Series],
        settings: Settings,
        near: Sequence[Reading | None] = (),
    ) -> Self:
        """`near` has the readings of a nearby model, if there is one."""
        readings = []
        for one, other in zip(series, near or [None] * len(series), strict=True):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)
                own = one.read(trial, settings, other)
            sizes = np.abs(own.values).max() + np.abs(one.measured).max()
            allowed = max(_UNUSABLE * settings.rtol, 1e-2) * sizes
            for bad in np.flatnonzero(~(np.isfinite(own.values) & (own.errors <= allowed)))[:1]:
                place = "" if one.energies[bad] is None else f" at {one.energies[bad]:g}"
                raise InaccessibleError(f"{one.names[bad]}{place} does not converge")
            readings.append(own)
        return cls(trial, series, settings, readings)

    def moved_to(self, point: RealArray, rough: bool = False) -> Self:
        """The same data beside another model."""
        trial = Trial(self.trial.parameters, point, rough)
        return self.of(trial, self.series, self.settings, self.readings)

    def completed(self) -> Self:
        """With every derivative."""
        pairs = zip(self.series, self.readings, strict=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)
            readings = [own.completed(self.trial, self.settings, one) for own, one in pairs]
        if not all(np.isfinite(own.slopes).all() for own in readings):
            raise InaccessibleError("a derivative by a parameter is not finite")
        return replace(self, readings=readings)

    def settled(self) -> Self:
        """With every phase followed from threshold once more."""
        pairs = zip(self.series, self.readings, strict=True)
        readings = [own.settled(self.trial, self.settings, one) for own, one in pairs]
        return replace(self, readings=readings)

    @cached_property
    def weights(self) -> RealArray:
        """One over each datum's error, which is 1 where it has none."""
        errors = np.concatenate([own.uncertainties for own in self.series])
        inverse: RealArray = 1 / np.where(np.isnan(errors), 1, errors)
        return inverse

    @cached_property
    def _misses(self) -> RealArray:
        pairs = zip(self.series, self.readings, strict=True)
        weighted: RealArray = self.weights * np.hstack([own.misses(one) for own, one in pairs])
        return weighted

    @property
    def residuals(self) -> RealArray:
        own: RealArray = self._misses[0]
        return own

    @property
    def noise(self) -> RealArray:
        """The numerical errors of the residuals."""
        own: RealArray = self._misses[1] * np.concatenate([one.errors for one in self.readings])
        return own

    @property
    def jacobian(self) -> RealArray:
        slopes = np.vstack([one.slopes for one in self.readings])
        own: RealArray = self._misses[1][:, np.newaxis] * slopes
        return own

    @property
    def chi2(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def dof(self) -> int:
        return len(self.weights) - len(self.trial.point)
