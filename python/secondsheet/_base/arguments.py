"""Checks of users' arguments. Each error names the argument and what it should be."""

import math
import numbers
import reprlib
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .estimate import Estimate, gathered

MAX_POINTS = 50_000_000
MAX_THREADS = 1024
MIN_RTOL, MAX_RTOL = 1e-13, 0.1

ComplexArray = NDArray[np.complex128]
RealArray = NDArray[np.float64]
Choice = TypeVar("Choice")


def _real_if_possible(value: object) -> object:
    """The numbers of an estimate or a list of them; real if they are so within their errors."""
    own = gathered(value)
    if not isinstance(own, Estimate):
        return value
    return own.value if np.any(np.abs(own.value.imag) > own.error) else own.value.real


def _scalar(value: object) -> object:
    value = _real_if_possible(value) if isinstance(value, Estimate) else value
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def _span(low: float, high: float) -> str:
    if math.isinf(high):
        return "finite" if math.isinf(low) else f"finite and at least {low:g}"
    return f"from {low:g} to {high:g}"


def check_size(name: str, size: int, limit: int = MAX_POINTS) -> None:
    """Refuse more than `limit` values; to be called before they are allocated."""
    if size > limit:
        raise ValueError(f"{name} asks for {size:,} values; split it into parts of {limit:,}")


def real_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite real number from `low` to `high`."""
    value = _scalar(value)
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"{name} must be a real number, not {reprlib.repr(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not (math.isfinite(number) and low <= number <= high):
        raise ValueError(f"{name} must be {_span(low, high)}, not {number:g}")
    return number


def positive_number(name: str, value: object) -> float:
    """A finite real number above zero."""
    number = real_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return number


def integer(name: str, value: object, low: int, high: int) -> int:
    """A whole number from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    value = _scalar(value)
    if isinstance(value, bool) or not isinstance(value, (int, numbers.Integral)):
        raise TypeError(f"{name} must be an integer, not {reprlib.repr(value)}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {reprlib.repr(int(value))}")
    return int(value)


def flag(name: str, value: object) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {reprlib.repr(value)}")
    return bool(value)


def one_of(name: str, value: object, choices: Sequence[Choice]) -> Choice:
    """One of a few strings or integers."""
    if isinstance(value, (str, int, numbers.Integral)) and not isinstance(value, bool):
        for choice in choices:
            if value == choice:
                return choice
    listed = " or ".join(map(repr, choices))
    raise ValueError(f"{name} must be {listed}, not {reprlib.repr(value)}")


def _array(name: str, value: object, kinds: str, dtype: type, finite: bool = True) -> NDArray[Any]:
    if isinstance(value, range):
        check_size(name, len(value))
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill or drop them")
    try:
        array = np.asarray(value if "c" in kinds else _real_if_possible(value))
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in kinds:
        what = "number" if "c" in kinds else "real number"
        raise TypeError(f"{name} must be a {what} or an array of them, not {reprlib.repr(value)}")
    check_size(name, array.size)
    array = array.astype(dtype)
    good = np.isfinite(array) if finite else ~np.isnan(array)
    if np.count_nonzero(good) < array.size:
        raise ValueError(
            f"{name} must be {'finite' if finite else 'a number'}, not {array[~good][0]}"
        )
    return array


def complex_array(name: str, value: object, largest: float = math.inf) -> ComplexArray:
    """A fresh array of finite complex numbers of modulus up to `largest`."""
    if type(value) is complex and math.hypot(value.real, value.imag) < largest:
        return np.array(value)
    array = _array(name, value, "iufc", np.complex128)
    beyond = np.abs(array) > largest
    if np.count_nonzero(beyond):
        raise ValueError(f"|{name}| must be at most {largest:g}, not {abs(array[beyond][0]):g}")
    return array


def complex_number(name: str, value: object, largest: float = math.inf) -> complex:
    """One finite complex number of modulus up to `largest`."""
    array = complex_array(name, value, largest)
    if array.ndim:
        raise TypeError(f"{name} must be one number, not an array of shape {array.shape}")
    return complex(array)


def real_array(
    name: str, value: object, low: float = -math.inf, high: float = math.inf
) -> RealArray:
    """A fresh array of finite real numbers from `low` to `high`."""
    array = _array(name, value, "iuf", np.float64)
    outside = (array < low) | (array > high)
    if np.count_nonzero(outside):
        raise ValueError(f"{name} must be {_span(low, high)}, not {array[outside][0]:g}")
    return array


def extended_real_array(name: str, value: object) -> RealArray:
    """A fresh array of real numbers, which may be infinite."""
    return _array(name, value, "iuf", np.float64, finite=False)


def broadcast_shape(**arrays: NDArray[Any]) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    if not arrays:
        return ()
    names = " and ".join(arrays)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays.values())
        raise ValueError(f"{names} must have shapes that broadcast, not {shapes}") from None
    check_size(names, math.prod(shape))
    return shape


def tolerance(rtol: object) -> float:
    """A relative tolerance that double precision can hope to meet."""
    return real_number("rtol", rtol, MIN_RTOL, MAX_RTOL)


def thread_count(threads: object) -> int:
    """The number of threads as the core takes it, where 0 is its default."""
    return 0 if threads is None else integer("threads", threads, 1, MAX_THREADS)
