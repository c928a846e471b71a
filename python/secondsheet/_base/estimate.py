"""Numbers with their errors."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .error_text import format_with_error
from .extras import require
from .tables import MAX_SHOWN, Absent, Row, Tabular, free_name, html_table, labelled

EXTRAPOLATED, CONTINUED = "extrapolated", "continued"
"""A value whose reason starts with one of these shows that word, even if it has converged."""

PARTS = "value", "error", "converged", "reason"


def plain(item: Any) -> Any:
    """With the value in place of an `Estimate`, in lists too."""
    if isinstance(item, list | tuple):
        return (list if isinstance(item, list) else tuple)(map(plain, item))
    return item.value if isinstance(item, Estimate) else item


def holds_estimates(item: object) -> bool:
    """Whether this is an `Estimate`, or a list with one at any depth."""
    if isinstance(item, list | tuple):
        kinds = set(map(type, item))
        nested = any(issubclass(kind, list | tuple | Estimate) for kind in kinds)
        return nested and any(map(holds_estimates, item))
    return isinstance(item, Estimate)


def part(item: Any, name: str) -> Any:
    """One of the `PARTS` as an array: of an `Estimate`, of exact numbers, or of each in a list."""
    if isinstance(item, list | tuple):
        return (list if isinstance(item, list) else tuple)(part(own, name) for own in item)
    own = item if isinstance(item, Estimate) else Estimate(item, 0)
    return np.asarray(getattr(own, name), dtype=object if name == "reason" else None)


def parts(item: Any) -> dict[str, Any]:
    """The four attributes of an `Estimate`, by name."""
    return {name: getattr(item, name) for name in PARTS}


def gathered(item: Any) -> Any:
    """A list that holds estimates as one `Estimate`, and anything else as it is."""
    if isinstance(item, Estimate) or not holds_estimates(item):
        return item
    return Estimate(*(np.array(part(item, name)) for name in PARTS))


def _arithmetic() -> Any:
    """That module makes subclasses of `Estimate`, and so is imported after this one."""
    from . import arithmetic

    return arithmetic


def _operators(function: np.ufunc) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return (lambda own, other: function(own, other)), (lambda own, other: function(other, own))


def comparison(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """An operator that sees the values alone."""
    return lambda own, other: function(own.value, plain(other))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Estimate(Tabular):
    """A number or an array, with its error and a verdict.

    `numpy.asarray`, `complex` and `float` give the value. Indexing gives an `Estimate` again. So
    do arithmetic and NumPy's elementary functions, with an error that covers all that the inputs'
    errors allow. Comparisons such as `<`, and all other functions, see the value alone.

    Attributes
    ----------
    value
        The best value; NaN where there is none.
    error
        The absolute error of each value.
    converged
        Whether each value meets the tolerance that was asked for.
    reason
        Why not, for each value; an empty string where it does, unless the value is continued.
    """

    __module__ = "secondsheet"

    value: Any
    error: Any
    converged: Any
    reason: Any

    def __init__(
        self, value: ArrayLike, error: ArrayLike, converged: ArrayLike = True, reason: Any = ""
    ) -> None:
        if type(value) is not np.ndarray and holds_estimates(value):
            inner = gathered(value)
            value, error = inner.value, inner.error + np.asarray(error)
            reason = np.where(inner.converged, np.asarray(reason, object), part(inner, "reason"))
            converged = inner.converged & np.asarray(converged, bool)
        shape = np.shape(value)
        fields: dict[str, NDArray[Any]] = {
            "value": np.asarray(value),
            "error": np.asarray(error, dtype=float),
            "converged": np.asarray(converged, dtype=bool),
            "reason": np.asarray(reason, dtype=object),
        }
        for name, array in fields.items():
            whole = array if array.shape == shape else np.broadcast_to(array, shape)
            object.__setattr__(self, name, whole[()])

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of all four attributes."""
        return np.shape(self.value)

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return np.ndim(self.value)

    @property
    def dtype(self) -> np.dtype[Any]:
        """That of the value."""
        return np.asarray(self.value).dtype

    __add__, __radd__ = _operators(np.add)
    __sub__, __rsub__ = _operators(np.subtract)
    __mul__, __rmul__ = _operators(np.multiply)
    __truediv__, __rtruediv__ = _operators(np.divide)
    __floordiv__, __rfloordiv__ = _operators(np.floor_divide)
    __mod__, __rmod__ = _operators(np.remainder)
    __pow__, __rpow__ = _operators(np.power)
    __matmul__, __rmatmul__ = _operators(np.matmul)
    __lt__, __le__, __gt__, __ge__ = map(
        comparison, (operator.lt, operator.le, operator.gt, operator.ge)
    )

    def __neg__(self) -> Any:
        return np.negative(self)

    def __pos__(self) -> Any:
        return np.positive(self)

    def __abs__(self) -> Any:
        return np.absolute(self)

    @property
    def real(self) -> Any:
        """The real part, with the whole error."""
        return _arithmetic().derived(self.value.real.copy(), self.error, [self])

    @property
    def imag(self) -> Any:
        """The imaginary part, with the whole error."""
        return _arithmetic().derived(self.value.imag.copy(), self.error, [self])

    def conjugate(self) -> Any:
        """The complex conjugate, which on the axis above threshold is the physical amplitude.

        Returns
        -------
        An `Estimate`.

        Examples
        --------
        >>> Estimate(1 + 2j, 0.01).conjugate()
        Estimate(1.000-2.000i ± 1.0e-02)
        """
        return np.conjugate(self)

    conj = conjugate

    def sum(self, axis: Any = None, **keywords: Any) -> Any:
        """The sum, with the sum of the errors.

        Parameters
        ----------
        axis
            The axis to sum over; all by default.
        keywords
            Those of `numpy.sum`.

        Returns
        -------
        An `Estimate`.

        Examples
        --------
        >>> Estimate([1, 2], 0.01).sum()
        Estimate(3.000 ± 2.0e-02)
        """
        return _arithmetic().reduced(np.sum, self, axis, keywords)

    def mean(self, axis: Any = None, **keywords: Any) -> Any:
        """The mean, with the mean of the errors.

        Parameters
        ----------
        axis
            The axis to average over; all by default.
        keywords
            Those of `numpy.sum`.

        Returns
        -------
        An `Estimate`.

        Examples
        --------
        >>> Estimate([1, 2], 0.01).mean()
        Estimate(1.500 ± 1.0e-02)
        """
        return _arithmetic().reduced(np.mean, self, axis, keywords)

    def __array_ufunc__(
        self, function: np.ufunc, method: str, *inputs: Any, **keywords: Any
    ) -> Any:
        return _arithmetic().apply_ufunc(function, method, inputs, keywords)

    def __array_function__(self, function: Any, _: Any, arguments: Any, keywords: Any) -> Any:
        return _arithmetic().apply_function(function, arguments, keywords)

    def _blanked(self, where: Any, reason: str) -> Estimate:
        """With NaN, and this reason, in some places."""
        value, error = (np.where(where, np.nan, own) for own in (self.value, self.error))
        reasons = np.where(where, reason, np.asarray(self.reason, dtype=object))
        return Estimate(value, error, self.converged & ~where, reasons)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single Estimate has no length")
        return self.shape[0]

    def __bool__(self) -> bool:
        raise TypeError("an Estimate has no truth value; test .converged or .value")

    def __getitem__(self, index: Any) -> Estimate:
        reason = np.asarray(self.reason, dtype=object)
        return Estimate(self.value[index], self.error[index], self.converged[index], reason[index])

    def __iter__(self) -> Any:
        return (self[i] for i in range(len(self)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.value, dtype) if copy else np.asarray(self.value, dtype)

    def __complex__(self) -> complex:
        if np.size(self.value) != 1:
            raise TypeError(f"this Estimate has shape {self.shape}; index it, or use .value")
        return complex(np.ravel(self.value)[0])

    def __float__(self) -> float:
        value = complex(self)
        if abs(value.imag) > np.ravel(self.error)[0]:
            raise TypeError(f"{self} is not real within its error; use complex() or .value.real")
        return value.real

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        value = complex(self)
        return format(value if abs(value.imag) > np.ravel(self.error)[0] else value.real, spec)

    def __str__(self) -> str:
        values, errors, converged, reasons = (np.ravel(part(self, name)) for name in PARTS)

        def describe(i: Any) -> str:
            text = format_with_error(values[i], errors[i])
            if (label := str(reasons[i]).partition(" ")[0]) in (EXTRAPOLATED, CONTINUED):
                return f"{text} ({label})"
            return text if converged[i] else f"{text} (not converged)"

        positions = np.arange(values.size).reshape(self.shape)
        return np.array2string(positions, formatter={"all": describe}, separator=", ")

    def __repr__(self) -> str:
        return "Estimate({})".format(str(self).replace("\n", "\n" + " " * len("Estimate(")))

    def _axes(self, columns: Mapping[str, Any]) -> dict[str, Any] | None:
        """The columns as one list for each axis, or the indices if there are none."""
        if not columns:
            return {f"index_{i}": np.arange(size) for i, size in enumerate(self.shape)}
        fits = tuple(map(np.shape, columns.values())) == tuple((size,) for size in self.shape)
        return dict(columns) if fits else None

    def _labelled(self, columns: Mapping[str, Any], most: int | None = None) -> Sequence[Row]:
        if (axes := self._axes(columns)) is None:
            raise ValueError(
                f"{', '.join(columns)} must be one list for each axis of this Estimate, in order, "
                f"and it has the shape {self.shape}"
            )
        listed = {
            name: list(own) if holds_estimates(own) else np.asarray(own, object).tolist()
            for name, own in axes.items()
        }
        return [
            labelled(
                {name: own[i] for (name, own), i in zip(listed.items(), index, strict=True)},
                {"value": self[index]},
            )
            for index in itertools.islice(np.ndindex(self.shape), most)
        ]

    def _blank(self, columns: Mapping[str, Any]) -> Row:
        empty = {"value": Absent(np.iscomplexobj(self.value))}
        return labelled(dict.fromkeys(self._axes(columns) or ()), empty)

    def _rows(self) -> Sequence[Row]:
        return self._labelled({})

    def to_xarray(self, **columns: Any) -> Any:
        """The same as a Dataset with the variables of a scan.

        Parameters
        ----------
        columns
            The coordinates of each axis, by name and in order.

        Returns
        -------
        An `xarray.Dataset`, with a dimension for each axis.

        Examples
        --------
        >>> delta = Estimate([0.83562177, 1.5], [3e-8, 2e-3])
        >>> delta.to_xarray(k=[0.1, 0.2])["value"].sel(k=0.2).item()
        1.5
        """
        self._labelled(columns, 0)
        axes = self._axes(columns) or {}
        plain_axes = {name: plain(own) for name, own in axes.items()}
        variables = {free_name(name, axes): (list(axes), part(self, name)) for name in PARTS}
        return require("xarray", "to_xarray").Dataset(variables, plain_axes)

    def _repr_html_(self) -> str:
        size = np.size(self.value)
        cut = f"The first {MAX_SHOWN} of {size} values" if size > MAX_SHOWN else ""
        return html_table(self._labelled({}, MAX_SHOWN), cut)
