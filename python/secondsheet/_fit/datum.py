"""A single measured number, such as a binding energy or a scattering length."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._base.arguments import integer, one_of, positive_number, real_number
from .._equation.options import MAX_COUNT
from .._equation.system import System
from .parameters import Trial
from .series import Reading, Series

_LENGTHS = "scattering_length", "effective_range"
LEVELS = "binding_energy", "mass"


@dataclass(frozen=True)
class Datum:
    """One measured number, for `fit`.

    Parameters
    ----------
    quantity
        "binding_energy" or "mass" of a bound state, in the model's units. "scattering_length" or
        "effective_range", in fm if the model names its units and else in 1/m. For a meson, "mass"
        is the real part of `complex_mass`, and there is "decay_constant". Or a function that takes
        a model and returns a real number or an `Estimate`.
    value
        What was measured.
    error
        Its standard deviation.
    l
        The angular momentum of scalars.
    wave
        With spin, the wave, such as "3S1" or "P3/2". For a meson, its J^PC.
    channel
        For a length, one of coupled channels; the lightest by default. For `qcd.Flavours`, the
        pair of quarks, such as "s u".
    state
        The number of the bound state, from 0 for the deepest.
    name
        What the results call it.

    Examples
    --------
    >>> deuteron = Datum("binding_energy", 2.2246, 0.01, wave="3S1")
    >>> deuteron.name
    'binding_energy 3S1'
    """

    __module__ = "secondsheet"

    quantity: str | Callable[[Any], Any]
    value: float
    error: float | None = None
    _: KW_ONLY
    l: int = 0
    wave: str | None = None
    channel: int | str | None = None
    state: int = 0
    name: str = ""

    def __post_init__(self) -> None:
        if not callable(self.quantity):
            one_of("quantity", self.quantity, (*LEVELS, *_LENGTHS, "decay_constant"))
        object.__setattr__(self, "value", real_number("value", self.value))
        if self.error is not None:
            object.__setattr__(self, "error", positive_number("error", self.error))
        object.__setattr__(self, "state", integer("state", self.state, 0, MAX_COUNT - 1))
        own = getattr(self.quantity, "__name__", self.quantity)
        label = " ".join(str(part) for part in (own, self.channel, self.wave or self.l) if part)
        object.__setattr__(self, "name", str(self.name or label.replace("<lambda>", "function")))


class Single(Series):
    """The series of one `Datum`."""

    def __init__(self, datum: Datum) -> None:
        self._datum, self.names, self.energies = datum, [datum.name], [None]
        self.measured = np.array([datum.value])
        self.uncertainties = np.array([math.nan if datum.error is None else datum.error])

    def _labels(self, model: System) -> dict[str, Any]:
        return model._labels(self._datum.l, self._datum.wave)

    def _reading(
        self, value: float, error: float, slopes: Any, trial: Trial | None, memory: Any = None
    ) -> Reading:
        point = trial.point if trial else np.zeros(0)
        slopes = np.broadcast_to(slopes, (1, len(point))).astype(float)
        return Reading(np.array([value], float), np.array([error], float), slopes, point, memory)
