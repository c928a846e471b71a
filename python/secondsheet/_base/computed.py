"""What arithmetic gives: an `Estimate` that is also an array, or serves as a number."""

from __future__ import annotations

import json
import numbers
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .estimate import PARTS, Estimate, comparison, gathered, part, parts, plain

_CHANGED = "it was changed as a plain array, so its error is not known"
_MOVING = "copy diagonal flatten ravel repeat reshape squeeze swapaxes take transpose"
"""The methods of an array that only move its entries."""
_PLAIN = (
    "all any argmax argmin argpartition argsort astype byteswap choose clip compress cumprod "
    "cumsum dot max min nonzero prod round searchsorted std trace var view"
)
"""Those whose results have no errors."""


def computed(value: Any, error: Any, converged: Any = True, reason: Any = "") -> Estimate:
    """The kind of `Estimate` that suits the value, which must be an array of its own."""
    if np.ndim(value):
        return ComputedArray(value, error, converged, reason)
    kind = ComputedNumber if np.iscomplexobj(value) else ComputedReal
    number: Estimate = kind(value, error, converged, reason)
    return number


def unknown(value: Any) -> Estimate:
    """Values that came from estimates in a way that does not carry their errors."""
    return Estimate(value, np.inf, False, _CHANGED)


class ComputedNumber(Estimate):
    """It does what a NumPy scalar does, on its value alone.

    It is no subclass of `float`, since Python's `1j * x` would then drop the error unasked.
    """

    __eq__, __ne__ = map(comparison, (operator.eq, operator.ne))
    __len__ = __iter__ = None  # type: ignore[assignment]

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        # The module `statistics` converts each result to the type of its data.
        if len(arguments) == 1 and not keywords:
            return float(arguments[0])
        return super().__new__(cls)

    def __hash__(self) -> int:
        return hash(self.value)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in PARTS:
            raise AttributeError(name)
        return getattr(self.value, name)

    def __getitem__(self, index: Any) -> Estimate:
        return computed(*(part(self, name)[plain(index)] for name in PARTS))

    def __bool__(self) -> bool:
        return bool(self.value)


class ComputedReal(ComputedNumber):
    """One whose value is real."""

    def __int__(self) -> int:
        return int(self.value)

    __trunc__ = __int__

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.value, digits)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other


numbers.Complex.register(ComputedNumber)
numbers.Real.register(ComputedReal)


def _encoding_reals(refuse: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def default(encoder: json.JSONEncoder, item: Any) -> Any:
        return item.value.item() if isinstance(item, ComputedReal) else refuse(encoder, item)

    return default


# `json` takes no number but a `float`, and has no registry. Only its refusal of this class changes.
json.JSONEncoder.default = _encoding_reals(json.JSONEncoder.default)  # type: ignore[method-assign,assignment]


def _in_place(function: np.ufunc) -> Callable[..., Any]:
    """A result that does not fit into the array, as a complex one may not, replaces it."""

    def apply(own: ComputedArray, other: Any) -> Any:
        # In place, a labelled or masked array counts by its values, as it does for any array.
        foreign = hasattr(other, "shape") and not isinstance(other, Estimate)
        result = function(own, np.asarray(other) if foreign else other)
        fits = result.shape == own.shape and np.can_cast(result.dtype, own.dtype, "same_kind")
        if not (fits and own.flags.writeable):
            return result
        own[...] = result if isinstance(result, Estimate) else unknown(result)
        return own

    return apply


class ComputedArray(Estimate, np.ndarray):  # type: ignore[misc]
    """An array of the values. Its views share the errors as they share the values.

    Other code can write into any array unseen. So the values for which the errors hold are kept
    too, and an entry that differs from its record has an infinite error.
    """

    _records: tuple[NDArray[Any], ...]
    """An array for each of the `PARTS`."""

    def __new__(
        cls, value: Any = (), error: Any = 0.0, converged: Any = True, reason: Any = ""
    ) -> ComputedArray:
        own = np.asarray(value).view(cls)
        own._record(error, converged, reason)
        return own

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        """`__new__` has done all."""

    def _record(self, error: Any, converged: Any, reason: Any) -> None:
        kinds = self.dtype, float, bool, object
        # With the same order in memory, a reshape gives a view of all or of none.
        records = tuple(np.empty_like(self.value, kind) for kind in kinds)
        for record, own in zip(records, (self.value, error, converged, reason), strict=True):
            record[...] = own
        self._records = records

    def __array_finalize__(self, source: Any) -> None:
        self._records = getattr(source, "_records", ())

    __setattr__ = object.__setattr__

    def _checked(self) -> tuple[NDArray[Any], ...]:
        """The records, brought up to date."""
        value = self.value
        if not self._records or self._records[0].shape != value.shape:
            self._record(np.inf, False, _CHANGED)
        known = self._records[0]
        changed = (known != value) & ((known == known) | (value == value))
        if not changed.any():
            return self._records
        news = value, np.inf, False, _CHANGED
        return tuple(map(np.where, [changed] * len(PARTS), news, self._records))

    @property
    def value(self) -> Any:
        """The plain array."""
        return np.ndarray.view(self, np.ndarray)

    error = property(lambda self: self._checked()[1][()])
    converged = property(lambda self: self._checked()[2][()])
    reason = property(lambda self: self._checked()[3][()])
    shape, ndim, dtype = np.ndarray.shape, np.ndarray.ndim, np.ndarray.dtype  # type: ignore[override]

    def _arrays(self) -> tuple[NDArray[Any], ...]:
        if not self._records or self._records[0].shape != self.shape:
            self._checked()
        return self.value, *self._records

    def moved(self, move: Callable[[Any], Any]) -> Estimate:
        """With the entries rearranged; a view where `move` gives one."""
        value, *records = map(move, self._arrays())
        if not np.ndim(value):
            same = value == records[0] or (value != value and records[0] != records[0])
            return (
                computed(value, *records[1:]) if same else computed(value, np.inf, False, _CHANGED)
            )
        if not np.may_share_memory(value, self.value):
            records = [record.copy(order="K") for record in records]
        own: ComputedArray = value.view(ComputedArray)
        own._records = tuple(records)
        return own

    def write(self, write: Callable[[Any, Any], Any], item: Any) -> None:
        """Let `write(array, new)` put the item's entries into this. Plain numbers are exact."""
        item = gathered(item)
        if not isinstance(item, Estimate):
            item = Estimate(item, 0)
        news = [part(item, name).copy() for name in PARTS]
        if self.dtype.kind in "iu" and news[0].dtype.kind == "f":
            news[1] = news[1] + np.abs(news[0] - np.trunc(news[0]))
        for array, new in zip(self._arrays(), [news[0], *news], strict=True):
            write(array, new[()])

    def __getitem__(self, index: Any) -> Estimate:  # type: ignore[override]
        index = plain(index)
        return self.moved(lambda array: array[index])

    def __setitem__(self, index: Any, item: Any) -> None:
        index = np.array(index) if isinstance(index, Estimate) else plain(index)
        self.write(lambda array, new: operator.setitem(array, index, new), item)

    def _reorder(self, order: Any, axis: int) -> None:
        self[...] = self.moved(lambda array: np.take_along_axis(array, order, axis))

    def sort(self, axis: int = -1, *arguments: Any, **keywords: Any) -> None:  # type: ignore[override]
        """In place, with each error beside its value."""
        self._reorder(self.value.argsort(axis, *arguments, **keywords), axis)

    def partition(self, kth: Any, axis: int = -1, *arguments: Any, **keywords: Any) -> None:  # type: ignore[override]
        """In place, with each error beside its value."""
        self._reorder(self.value.argpartition(kth, axis, *arguments, **keywords), axis)

    def fill(self, value: Any) -> None:
        """With one number or `Estimate`."""
        self[...] = value

    def put(self, indices: Any, values: Any, mode: Any = "raise") -> None:
        """As `numpy.put`."""
        self.write(lambda array, new: array.put(indices, new, mode), values)

    def _component(self, name: str) -> Estimate:
        """A view of the values, but not of the errors, which the two components share."""
        if name == "real" and not np.iscomplexobj(self.value):
            return self[...]
        return computed(getattr(self.value, name), *self._checked()[1:])

    real = property(lambda self: self._component("real"), lambda self, new: self.real.fill(new))
    imag = property(lambda self: self._component("imag"), lambda self, new: self.imag.fill(new))
    T = property(lambda self: self.transpose())

    __eq__, __ne__ = map(comparison, (operator.eq, operator.ne))
    __iadd__, __isub__, __imul__ = map(_in_place, (np.add, np.subtract, np.multiply))
    __itruediv__, __ifloordiv__ = map(_in_place, (np.divide, np.floor_divide))
    __imod__, __ipow__ = map(_in_place, (np.remainder, np.power))

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self.value[()])

    def __bool__(self) -> bool:
        return bool(self.value)

    def __copy__(self) -> Estimate:  # type: ignore[override]
        return self.moved(lambda array: array.copy(order="K"))

    def __deepcopy__(self, memo: Any) -> Estimate:  # type: ignore[override]
        return self.__copy__()

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return computed, (self.value.copy(), *list(parts(self).values())[1:])

    def __setstate__(self, state: Any) -> None:
        """Release 0.4.0 pickled the four attributes by name."""
        np.ndarray.__setstate__(self, np.asarray(state["value"]).__reduce__()[2])  # type: ignore[arg-type]
        self._record(state["error"], state["converged"], state["reason"])


def _moving(name: str) -> Callable[..., Any]:
    def method(own: ComputedArray, *arguments: Any, **keywords: Any) -> Any:
        if keywords.get("out") is not None:
            return _on_values(name)(own, *arguments, **keywords)
        return own.moved(operator.methodcaller(name, *arguments, **keywords))

    return method


def _on_values(name: str) -> Callable[..., Any]:
    return lambda own, *arguments, **keywords: getattr(own.value, name)(
        *plain(arguments), **{key: plain(item) for key, item in keywords.items()}
    )


for _names, _make in (_MOVING, _moving), (_PLAIN, _on_values):
    for _name in _names.split():
        setattr(ComputedArray, _name, _make(_name))
