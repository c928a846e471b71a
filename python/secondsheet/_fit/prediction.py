"""How the covariance of the parameters carries over to anything else."""

import contextlib
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import RealArray
from .._base.error_text import format_with_error
from .._base.errors import AccuracyWarning, InaccessibleError, warn_accuracy
from .._base.estimate import Estimate, gathered
from .._base.progress import progress
from .._base.tables import Row, Tabular
from .covariance import Covariance

_SHARE = 0.3
"""Of a standard deviation: the step over which an observable's change is taken."""
_STEPS = 1e-6, 2e-2
"""The least and the largest such step, in the parameters' sizes."""
_BENT = 0.5
"""Of the uncertainty: the second order at one standard deviation past which it is rough."""


@dataclass(frozen=True, eq=False, repr=False)
class Prediction(Tabular):
    """An observable of a fitted model, with its two kinds of error.

    Attributes
    ----------
    value
        At the best parameters.
    uncertainty
        The standard deviation that the data leave, to first order. For a complex value, its real
        and imaginary parts are those of the value's.
    error
        The numerical error of the value.
    """

    __module__ = "secondsheet"

    value: Any
    uncertainty: Any
    error: Any

    def _rows(self) -> list[Row]:
        parts = (np.ravel(own).tolist() for own in (self.value, self.uncertainty, self.error))
        names = "value", "uncertainty", "numerical error"
        return [dict(zip(names, own, strict=True)) for own in zip(*parts, strict=True)]

    def __repr__(self) -> str:
        lines = []
        for value, uncertainty, error in (row.values() for row in self._rows()):
            text = format_with_error(value.real, uncertainty.real)
            if value.imag or uncertainty.imag:
                imag = format_with_error(abs(value.imag), uncertainty.imag)
                text = f"({text}) {'-' if value.imag < 0 else '+'} ({imag})i"
            lines.append(f"{text} from the data, and ± {error:.1e} numerical")
        return "\n".join(lines)


class Optimum(NamedTuple):
    """The best parameters of any fit, and the way to the models beside them."""

    model: Any
    point: RealArray
    low: Any
    high: Any
    build: Callable[[RealArray], Any]
    curvature: Callable[[RealArray], RealArray]
    """What a step changes in the weighted residuals beyond the first order."""


def _estimate(found: object) -> Estimate:
    own = gathered(found)
    own = own if isinstance(own, Estimate) else Estimate(own, 0)
    if own.dtype.kind not in "iufc":
        raise TypeError(
            f"observable must return numbers or an Estimate, not {type(found).__name__}"
        )
    return own


def _parts(values: Any) -> RealArray:
    return np.abs([np.real(values), np.imag(values)])


class _Neighbourhood:
    """An observable at the best model, and on either side of it."""

    def __init__(
        self, observable: Callable[[Any], Any], best: Optimum, covariance: Covariance
    ) -> None:
        self._observable, self._best, self._covariance = observable, best, covariance
        self.centre = _estimate(observable(best.model))

    def _beside(self, step: RealArray, detour: Any) -> tuple[Estimate, float]:
        """At as much of the step as the bounds and the solver allow, and that share."""
        own, point = self._best, self._best.point
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.where(step > 0, own.high - point, own.low - point) / step
        share = min(1.0, float(np.min(room[step != 0])))
        while share > 1e-3:
            place = np.clip(point + share * step + share**2 * detour, own.low, own.high)
            with contextlib.suppress(ValueError, InaccessibleError), warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)
                return _estimate(self._observable(own.build(place))), share
            share /= 8
        return self.centre, 0.0

    def _detour(self, step: RealArray) -> Any:
        """What keeps a step on the floor of a curved valley of χ²."""
        for own in step, -step:
            with contextlib.suppress(ValueError, InaccessibleError):
                return self._covariance.refit(self._best.curvature(own))
        return 0

    def along(self, number: int, in_valley: bool = False) -> RealArray:
        """The change over one standard deviation, its numerical error, and its second order.

        Each is given for the real and for the imaginary part.
        """
        own, centre = self._covariance, self.centre
        direction, length = own.directions[number], float(own.lengths[number])
        found = np.zeros((3, 2, *centre.shape))
        if not length:
            return found
        unit = 1 / np.abs(direction / own.sizes).max()
        most = _STEPS[1] if length < math.inf else 1e-4
        step = float(np.clip(_SHARE * length, _STEPS[0] * unit, most * unit))
        detour = self._detour(step * direction) if in_valley else 0
        (low, down), (high, up) = (
            self._beside(side * step * direction, detour) for side in (-1, 1)
        )
        if not up + down or low.shape != centre.shape or high.shape != centre.shape:
            raise InaccessibleError(
                "the observable does not exist for the models next to the best one"
            )
        change, noise = _parts(high.value - low.value), high.error + low.error
        if length == math.inf:
            found[0] = np.where(change > noise + 1e-7 * np.abs(centre.value), math.inf, 0)
            return found
        factor = length / ((up + down) * step)
        found[0], found[1] = factor * change, factor * noise
        if up and down:
            curve = _parts((high.value - centre.value) / up + (low.value - centre.value) / down)
            found[2] = np.maximum(curve - 2 * noise / min(up, down), 0) * factor * length / step
        return found


def predict(observable: Callable[[Any], Any], best: Optimum, covariance: Covariance) -> Prediction:
    """From the observable on either side of the best model, along each direction."""
    near, numbers = _Neighbourhood(observable, best, covariance), range(len(covariance.lengths))
    parts = np.array([near.along(n) for n in progress(numbers, "carrying the covariance")])
    size = np.hypot(*np.linalg.norm(parts[:, 0], axis=0))
    if np.any(np.hypot(*parts[:, 2].sum(axis=0)) > _BENT * size):
        # On a straight line out of a curved valley the data would change as much.
        for n in progress(numbers, "following the valley"):
            if np.any(np.hypot(*parts[n, 2]) > _BENT * size / (2 * len(numbers))):
                parts[n] = near.along(n, in_valley=True)
    deviation, blur = np.linalg.norm(parts[:, :2], axis=0)
    size, centre = np.hypot(*deviation), near.centre
    if np.any(blur[0] > np.maximum(size, 1e-9 * np.abs(centre.value))):
        warn_accuracy("the numerical error is too large to tell the uncertainty; lower rtol")
    elif np.any(np.hypot(*parts[:, 2].sum(axis=0)) > _BENT * size):
        warn_accuracy(
            "the observable bends within the parameters' errors, so its uncertainty is rough"
        )
    uncertainty = np.array(deviation[0], centre.dtype if centre.dtype.kind == "c" else float)
    if centre.dtype.kind == "c":
        uncertainty.imag = deviation[1]
    return Prediction(centre.value, uncertainty[()], centre.error)
