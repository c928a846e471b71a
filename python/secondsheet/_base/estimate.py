"""Numbers with their errors."""

import html
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

EXTRAPOLATED = "extrapolated"
"""A reason that starts with this is shown in place of "not converged"."""


def format_with_error(value: complex, error: float) -> str:
    """`value ± error`, with two digits of the error and the value to the same place."""
    value = complex(value)
    if not (math.isfinite(abs(value)) and math.isfinite(error)):
        return "nan" if math.isnan(abs(value)) else f"{_join(value, '.2g')} ± {error:g}"
    if error == 0:
        return f"{_join(value, '.16g')} ± 0"
    size = max(abs(value.real), abs(value.imag), error)
    power = math.floor(math.log10(size))
    place = max(math.floor(math.log10(error)) - 1, power - 15)
    if -4 <= power < 7 and place <= 0:
        return f"{_join(_rounded(value, -place), f'.{-place}f')} ± {error:.1e}"
    scaled = _rounded(value / 10.0 ** max(power, -307), power - place)
    digits = _join(scaled, f".{power - place}f")
    mantissa = f"({digits})" if scaled.imag else digits
    return f"{mantissa}e{max(power, -307):+03d} ± {error:.1e}"


def _rounded(value: complex, decimals: int) -> complex:
    return complex(round(value.real, decimals) + 0.0, round(value.imag, decimals) + 0.0)


def _join(value: complex, spec: str) -> str:
    if value.imag == 0:
        return format(value.real, spec)
    if value.real == 0:
        return f"{value.imag:{spec}}i"
    return f"{value.real:{spec}}{value.imag:+{spec}}i"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Estimate:
    """A number or an array, with its error and a verdict.

    `numpy.asarray`, `complex` and `float` give the value. Indexing gives an `Estimate` again.

    Attributes
    ----------
    value
        The best value; NaN where there is none.
    error
        The absolute error of each value.
    converged
        Whether each value meets the tolerance that was asked for.
    reason
        Why not, for each value; an empty string where it does.
    """

    __module__ = "secondsheet"

    value: Any
    error: Any
    converged: Any
    reason: Any

    def __init__(
        self, value: ArrayLike, error: ArrayLike, converged: ArrayLike = True, reason: Any = ""
    ) -> None:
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

    def _blanked(self, where: Any, reason: str) -> "Estimate":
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

    def __getitem__(self, index: Any) -> "Estimate":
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
        values, errors, converged, reasons = map(np.ravel, vars(self).values())

        def describe(i: Any) -> str:
            text = format_with_error(values[i], errors[i])
            label = EXTRAPOLATED if str(reasons[i]).startswith(EXTRAPOLATED) else "not converged"
            return text if converged[i] else f"{text} ({label})"

        positions = np.arange(values.size).reshape(self.shape)
        return np.array2string(positions, formatter={"all": describe}, separator=", ")

    def __repr__(self) -> str:
        return "Estimate({})".format(str(self).replace("\n", "\n" + " " * len("Estimate(")))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
