"""What scans, plots, commands, fits and the pole search may ask of any system."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NoReturn, Self

import numpy as np

from .._base.tables import Row, Tabular
from .options import DEFAULT_RTOL, Options, Settings, settle
from .units import Units
from .wave import Wave

_NAMED_BY = {"l": "scalars", "wave": "particles with spin"}
_REMEDIES = {"l": "give l instead", "wave": "give a wave such as {}"}
_PUBLIC_MODULES = "secondsheet", "secondsheet.qcd"


class System(Units, Tabular):
    """An immutable, hashable and picklable description of an equation.

    Its public methods come from `Solvable`, and from `Scattering` if its particles scatter.
    """

    _LABELS: ClassVar[Mapping[str, Any]]
    """The keywords that name a partial wave, with their defaults."""
    _HAS_C: ClassVar[bool] = True
    """Whether the overall coupling can be changed."""
    _RTOL: ClassVar[float] = DEFAULT_RTOL
    """The default tolerance."""
    _AMPLITUDE_RTOL: ClassVar[float] = DEFAULT_RTOL
    """The same for its Bethe-Salpeter amplitude."""
    _PARAMETERS: ClassVar[re.Pattern[str]]
    """The names of the numbers that `_varied` can change."""
    _PARAMETER_NAMES: ClassVar[str]
    """The same, for a message."""

    _given: dict[str, Any]
    """The constructor's arguments, which are the pickled state."""

    @abstractmethod
    def _wave(self, **labels: Any) -> Wave:
        """All the states of a partial wave together."""

    def _waves(self, **labels: Any) -> list[Wave]:
        """The classes of states in a partial wave. Those that scattering excites come first."""
        return [self._wave(**labels)]

    def _varied(self, changes: Mapping[str, float]) -> Self:
        """A copy with some of the `_PARAMETERS` changed."""
        return self.replace(**changes)

    def _kernel_change(self, low: System, high: System) -> list[tuple[System, float]] | None:
        """Systems whose kernels, times factors, add up to the difference of two beside this one.

        None unless the two differ only in such a way that this one's grid serves them.
        """
        return None

    def _holder_of(self, wave: str | None, channel: Any) -> Any:
        """What gives the `complex_mass` and `decay_constant` of a fit's datum, if anything does."""
        return None

    @abstractmethod
    def _table(self) -> dict[str, Any]:
        """The keys of a model file for an equal system."""

    @abstractmethod
    def _key(self) -> tuple[Any, ...]:
        """What equal systems have in common."""

    @abstractmethod
    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed."""

    @property
    @abstractmethod
    def c(self) -> float | None:
        """The overall factor of the kernel, so that there is a pole where 1/λ = c."""

    def _settle(self, options: Options, amplitude: bool = False) -> Settings:
        """The options, with its own default tolerance."""
        rtol = self._AMPLITUDE_RTOL if amplitude else self._RTOL
        return settle(options if rtol == DEFAULT_RTOL else {"rtol": rtol, **options})

    def _particles(self) -> tuple[float, float]:
        first, second = self._wave().landmarks.particles
        if not first:
            raise ValueError(f"the particles of a {type(self).__name__} do not scatter")
        return first * self.unit, second * self.unit

    def _rows(self) -> list[Row]:
        cells = {"system": type(self).__name__, "units": self.units}
        for key, value in self._table().items():
            if isinstance(value, list) and value and isinstance(value[0], dict):
                for number, table in enumerate(value, 1):
                    cells |= {f"{key} {number}: {name}": own for name, own in table.items()}
            elif key != "system":
                cells[key] = value
        return [
            {"parameter": key, "value": str(own)} for key, own in cells.items() if own is not None
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable; use model.replace({name}=...)")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return self._given

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A user's subclass may have another constructor.
        self._own_class().__init__(self, **state)

    def _own_class(self) -> Any:
        return next(cls for cls in type(self).__mro__ if cls.__module__ in _PUBLIC_MODULES)

    @property
    def _channel_labels(self) -> tuple[str, ...]:
        """The texts that name its channels, if it has several."""
        return ()

    def _axis_labels(self, name: str, values: Any) -> Any:
        """The values of a scan's axis as the scan stores them."""
        return values

    def _labels(self, l: Any = 0, wave: Any = None) -> dict[str, Any]:
        """The keyword for a partial wave, from a function that takes either."""
        ways = {"l": l, "wave": wave}
        given = {name: own for name, own in ways.items() if not _is_default(name, own)}
        for name in given.keys() - self._LABELS.keys():
            remedy = " or ".join(_REMEDIES[key].format(own) for key, own in self._LABELS.items())
            remedy = remedy or f"a {type(self).__name__} has one wave only, so leave it out"
            raise ValueError(f"{name} is for {_NAMED_BY[name]}; {remedy}")
        return {**self._LABELS, **given}

    def _offers(self, observable: str) -> bool:
        """Whether it has the method that commands, scans and plots know by this name."""
        return callable(getattr(type(self), observable, None))

    def _labels_of(self, pole: Any) -> dict[str, Any]:
        """Those of the wave that has this `Pole`."""
        return {name: getattr(pole, name) for name in self._LABELS}

    def _checked_c(self, c: Any) -> Any:
        """The argument `c`."""
        if c is not None and not self._HAS_C:
            raise ValueError(f"c has no meaning for a {type(self).__name__}; leave it out")
        return c


def _is_default(name: str, value: object) -> bool:
    return (
        value is None
        if name == "wave"
        else isinstance(value, int | np.integer) and value == 0 and value is not False
    )


def system_with(method: str, model: object) -> Any:
    """The argument `model`, if it is a system that has this observable."""
    if not isinstance(model, System):
        raise TypeError(f"model must be a Model or another system, not {type(model).__name__}")
    if not model._offers(method):
        raise TypeError(f"model is a {type(model).__name__}, which has no {method}")
    return model
