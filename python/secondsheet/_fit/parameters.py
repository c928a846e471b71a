"""The parameters of a fit, and the models that they give."""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .._base.arguments import RealArray, real_number
from .._equation.system import System

MAX_PARAMETERS = 100

STEP = 1e-4
"""Of a parameter's size: the distance of the two models whose difference is its derivative."""


def _own_parameters(model: Any, given: object) -> tuple[Callable[..., System], dict[str, Any]]:
    """The builder and the start for parameters of a system, named as in a scan."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError('parameters must be a list of names, or a dictionary such as {"c": 0.5}')
    start = dict(given) if isinstance(given, Mapping) else dict.fromkeys(given)
    seen: set[str] = set()
    for name, value in start.items():
        for part in str(name).split(","):
            if not (model._PARAMETERS.fullmatch(part) or (part == "c" and model._HAS_C)):
                known = "c, " * model._HAS_C + model._PARAMETER_NAMES
                raise ValueError(f"{part!r} is no parameter of this model, which has {known}")
            if part in seen:
                raise ValueError(f"parameters names {part} twice; give it once")
            seen.add(part)
        if value is None:
            first = name.split(",")[0]
            start[name] = model.c if first == "c" else model._value_of(first)

    def build(**values: float) -> System:
        changes = {part: value for name, value in values.items() for part in name.split(",")}
        c = changes.pop("c", None)
        varied: System = model._varied(changes) if changes else model
        return varied if c is None else varied.replace(c=c)

    return build, start


def _bounds(name: str, pair: object) -> tuple[float, float]:
    if not (isinstance(pair, list | tuple) and len(pair) == 2):
        raise TypeError(
            f"the bounds of {name} must be a pair (low, high), not {reprlib.repr(pair)}"
        )
    low, high = (
        end
        if own is None or (isinstance(own, float) and own == end)
        else real_number(f"a bound of {name}", own)
        for own, end in zip(pair, (-math.inf, math.inf), strict=True)
    )
    if not low < high:
        raise ValueError(f"the bounds of {name} must rise; to hold it still, name it in fixed")
    return low, high


class Parameters:
    """Those that are free form a vector, in the order in which they were given."""

    def __init__(self, build: Any, start: Any, bounds: object, fixed: Any) -> None:
        if isinstance(build, System):
            build, start = _own_parameters(build, start)
        if not callable(build):
            raise TypeError(f"build must be a function or a model, not {type(build).__name__}")
        if not (isinstance(start, Mapping) and all(isinstance(name, str) for name in start)):
            raise TypeError(
                'parameters must be a dictionary of starting values, such as {"c": 0.5}'
            )
        self._build = build
        self.given = {name: real_number(name, value) for name, value in start.items()}
        if not isinstance(bounds := bounds or {}, Mapping):
            raise TypeError('bounds must be a dictionary, such as {"c": (0, 2)}')
        if not isinstance(fixed, Iterable):
            raise TypeError(f"fixed must be a list of names, not {type(fixed).__name__}")
        held = [fixed] if isinstance(fixed, str) else list(fixed)
        if isinstance(fixed, Mapping):
            self.given |= {name: real_number(name, value) for name, value in fixed.items()}
        for argument, names in ("bounds", bounds), ("fixed", held):
            for name in (own for own in names if own not in self.given):
                raise ValueError(
                    f"{argument} names {name!r}, which is not among {', '.join(self.given)}"
                )
        self.free = [name for name in self.given if name not in held]
        if not 0 < len(self.free) <= MAX_PARAMETERS:
            raise ValueError(f"1 to {MAX_PARAMETERS} parameters must be free, not {len(self.free)}")
        self.start = np.array([self.given[name] for name in self.free])
        self.low, self.high = np.transpose(
            [_bounds(name, bounds.get(name, (None, None))) for name in self.free]
        )
        for i in np.flatnonzero((self.start < self.low) | (self.start > self.high)):
            raise ValueError(
                f"{self.free[i]} starts at {self.start[i]:g}, outside its bounds; move it inside"
            )

    def values(self, point: RealArray) -> dict[str, float]:
        """Of all, with the fixed ones."""
        return self.given | dict(zip(self.free, point.tolist(), strict=True))

    def sizes(self, point: RealArray) -> RealArray:
        """The scale on which each is likely to matter."""
        sizes = np.maximum(np.abs(point), np.abs(self.start))
        whole: RealArray = np.minimum(
            np.where(self.start != 0, sizes, np.maximum(sizes, 1)), self.high - self.low
        )
        return whole

    def model(self, point: RealArray) -> System:
        model = self._build(**self.values(point))
        if not isinstance(model, System):
            raise TypeError(
                f"build must return a Model or another system, not {type(model).__name__}"
            )
        return model


class Trial:
    """The model at one point, and those beside it."""

    def __init__(self, parameters: Parameters, point: RealArray, rough: bool = False) -> None:
        self.parameters, self.point, self.model = parameters, point, parameters.model(point)
        self.rough = rough
        """Whether one solve will do for each value, with no second one to check it."""

    def _beside(self, index: int, step: float) -> tuple[System, float]:
        own, point = self.parameters, self.point.copy()
        point[index] = np.clip(point[index] + step, own.low[index], own.high[index])
        try:
            return own.model(point), point[index]
        except ValueError:
            return self.model, self.point[index]

    @cached_property
    def neighbours(self) -> list[tuple[System, System, float]]:
        """For each parameter: a model on either side, and the distance between the two."""
        found = []
        for index, size in enumerate(self.parameters.sizes(self.point)):
            (low, start), (high, end) = (
                self._beside(index, side * STEP * size) for side in (-1, 1)
            )
            if start == end:
                raise ValueError(
                    f"no model can be built for any other {self.parameters.free[index]}"
                )
            found.append((low, high, end - start))
        return found

    @cached_property
    def variations(self) -> tuple[list[System], RealArray]:
        """Forces, and the matrix [force][parameter] that makes the kernel's derivatives of them.

        A first row stands for no force. It is NaN where more than the kernel changes.
        """
        forces: list[System] = []
        rows = [np.zeros(len(self.point))]
        for index, (low, high, span) in enumerate(self.neighbours):
            try:
                change = self.model._kernel_change(low, high)
            except ValueError:
                change = None
            rows[0][index] = math.nan if change is None else 0
            for force, factor in change or []:
                forces.append(force)
                rows.append(np.eye(len(self.point))[index] * factor / span)
        return forces, np.array(rows)
