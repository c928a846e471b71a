"""What a fit asks of any group of data."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import RealArray
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, Shortcuts, evaluate
from .._equation.options import Settings
from .._equation.system import System
from .._equation.wave import Wave
from .parameters import Trial

_TRUSTED = 1e-2
"""A derivative with a larger relative error is found again from two more solves."""
_FOR_DIFFERENCES = 1e-2
"""The factor on the tolerance of those solves."""


@dataclass(frozen=True)
class Reading:
    """A model's values for a series, in the units of the data."""

    values: RealArray
    errors: RealArray
    slopes: RealArray
    """As [datum][parameter]; NaN where they are not known."""
    point: RealArray
    memory: Any = None
    """What lets a nearby model keep to the same branch."""


def with_changes(
    wave: Wave,
    observable: Observable,
    sqrt_t: ArrayLike,
    settings: Settings,
    trial: Trial | None,
    wave_of: Callable[[Any], Wave],
    **how: Any,
) -> tuple[Estimate, Any]:
    """The values at a list of energies, and their derivatives along a new last axis.

    Those come from the same solutions, or are NaN. `wave_of` gives the wave of another system.
    """
    forces, weights = trial.variations if trial else ([], np.zeros((1, 0)))
    cores = tuple(wave_of(force).core for force in forces)
    rough, regular = bool(trial and trial.rough), observable is Observable.inverse_eigenvalues
    shortcuts = Shortcuts(rough=rough, regular=regular, variations=cores)
    found = evaluate(wave, observable, sqrt_t, settings, matrix=True, shortcuts=shortcuts, **how)
    found = found if cores else found[:, np.newaxis]
    changes, errors = (np.moveaxis(own[:, 1:], 1, -1) for own in (found.value, found.error))
    with np.errstate(invalid="ignore"):
        slopes, doubts = changes @ weights[1:] + weights[0], errors @ np.abs(weights[1:])
        # A derivative may vanish in one entry, or at one energy.
        sizes = np.abs(slopes).max(axis=tuple(range(1, slopes.ndim - 1)), keepdims=True)
        typical = np.median(np.nan_to_num(sizes), axis=0) if trial else 0
        trusted = doubts <= _TRUSTED * np.maximum(sizes, typical)
    return found[:, 0], np.where(trusted, slopes, np.nan)


class Series(ABC):
    """Data that one set of solves serves."""

    names: Sequence[str]
    """Of each datum's quantity."""
    energies: Sequence[float | None]
    measured: RealArray
    uncertainties: RealArray
    """NaN where the data have none."""

    @abstractmethod
    def _solve(
        self, model: System, trial: Trial | None, settings: Settings, near: Reading | None
    ) -> Reading:
        """With slopes for a `trial`, as far as they come at no further solve."""

    def misses(self, reading: Reading) -> tuple[RealArray, RealArray]:
        """How far the model is from each datum, and the derivative of that by the model's value."""
        return reading.values - self.measured, np.ones(len(self.measured))

    def notes(self, reading: Reading) -> list[str]:
        """What a user must be told about the final reading."""
        return []

    def unfolded(self, reading: Reading) -> "Series":
        """One that takes the data as they are, if taking them modulo a period has gone badly."""
        return self

    def settled(self, trial: Trial, settings: Settings, reading: Reading) -> Reading:
        """The same reading, with nothing that it has taken over from a nearby one."""
        return reading

    def read(self, trial: Trial, settings: Settings, near: Reading | None) -> Reading:
        """The model's values. `near` is a reading at nearby parameters, if there is one."""
        return self._solve(trial.model, trial, settings, near)

    def completed(self, trial: Trial, settings: Settings, reading: Reading) -> Reading:
        """With every slope that is still missing, from the models on either side."""
        slopes, fine = reading.slopes.copy(), settings.tighter(_FOR_DIFFERENCES)
        for index in np.flatnonzero(np.isnan(slopes).any(axis=0)):
            *models, span = trial.neighbours[index]
            low, high = (self._solve(own, None, fine, reading).values for own in models)
            missing = np.isnan(slopes[:, index])
            slopes[missing, index] = ((high - low) / span)[missing]
        return replace(reading, slopes=slopes)
