"""NumPy's functions on estimates."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from types import MethodWrapperType
from typing import Any

import numpy as np

from .computed import ComputedArray, computed, unknown
from .estimate import PARTS, Estimate, gathered, part, plain
from .propagation import BOUNDS, angle_error, carried_error

_MOVING = {
    np.broadcast_to,
    np.diagonal,
    np.expand_dims,
    np.flip,
    np.moveaxis,
    np.ravel,
    np.reshape,
    np.squeeze,
    np.swapaxes,
    np.take,
    np.transpose,
}
"""These only move the entries of their first argument."""
_JOINING = {np.concatenate, np.hstack, np.stack, np.vstack}
_WRITING = {np.copyto: 1, np.fill_diagonal: 1, np.place: 2, np.put: 2, np.putmask: 2}
"""These write the argument at this place into their first."""
_UNBOUNDED = "it is not finite, or the errors of its inputs reach a pole"


def derived(value: Any, error: Any, sources: Sequence[Any]) -> Estimate:
    """It has converged if all its sources have, and takes the first reason that they give."""
    converged = np.isfinite(value) & np.isfinite(error)
    reason = np.where(converged, "", _UNBOUNDED).astype(object)
    for source in [own for own in sources if isinstance(own, Estimate)][::-1]:
        converged = converged & source.converged
        reason = np.where(source.converged, reason, part(source, "reason"))
    return computed(value, error + 2e-16 * np.abs(value), converged, reason)


def _check_target(target: object) -> None:
    if isinstance(target, Estimate) and not isinstance(target, ComputedArray):
        raise TypeError("this Estimate cannot be written to; write to a copy, such as +estimate")


def _delivered(result: Any, target: Any, where: Any = True) -> Any:
    """The result, or the array `target` of the keyword `out` with the result in it."""
    if target is None:
        return result

    def write(array: Any, new: Any) -> None:
        np.copyto(array, new, where=where)

    _check_target(target)
    if isinstance(target, ComputedArray):
        target.write(write, result)
    else:
        write(target, plain(result))
    return target


def _on_values(function: Callable[..., Any], arguments: Any, keywords: Mapping[str, Any]) -> Any:
    """An estimate that is given as `out` loses its errors, even where its values stay the same."""
    out = keywords.get("out")
    targets = out if isinstance(out, tuple) else [out]
    for target in targets:
        _check_target(target)
    result = function(*plain(arguments), **{name: plain(own) for name, own in keywords.items()})
    for target in targets:
        if isinstance(target, Estimate):
            where = keywords.get("where", True) if isinstance(function, MethodWrapperType) else True
            _delivered(unknown(target.value), target, where)
    return result


def _is_plain(item: object) -> bool:
    """A masked or labelled array is not: its own arithmetic knows what to do with the values."""
    return type(item) is np.ndarray or isinstance(item, np.generic) or not hasattr(item, "shape")


def apply_ufunc(function: np.ufunc, method: str, inputs: Any, keywords: dict[str, Any]) -> Any:
    """For `Estimate.__array_ufunc__`."""
    inputs = list(map(gathered, inputs))
    (target, *_), where = keywords.get("out", [None]), keywords.get("where", True)
    carries = (
        method == "__call__"
        and function in BOUNDS
        and all(isinstance(own, Estimate) or _is_plain(own) for own in inputs)
        and (isinstance(target, Estimate) or not keywords)
    )
    if not carries:
        if method == "at":
            _check_target(inputs[0])
        result = _on_values(getattr(function, method), inputs, keywords)
        if method == "at" and isinstance(inputs[0], ComputedArray):
            inputs[0][inputs[1]] = unknown(inputs[0].value[plain(inputs[1])])
        return target if isinstance(target, Estimate) and function.nout == 1 else result
    # What `where` leaves out may be invalid.
    with np.errstate(**({} if where is True else {"all": "ignore"})):  # type: ignore[arg-type]
        result = function(*plain(inputs))
    if np.asarray(result).dtype.kind in "fci":
        errors = [own.error if isinstance(own, Estimate) else 0.0 for own in inputs]
        result = derived(result, carried_error(function, plain(inputs), errors), inputs)
    return _delivered(result, target, where)


def reduced(function: Any, estimate: Estimate, axis: Any, keywords: dict[str, Any]) -> Any:
    """`numpy.sum` or `numpy.mean`."""
    target = keywords.pop("out", None)
    if isinstance(keywords.get("initial"), Estimate):
        initial = keywords.pop("initial")
        return _delivered(reduced(function, estimate, axis, keywords) + initial, target)
    shaping = {name: keywords[name] for name in ("keepdims", "where") if name in keywords}
    converged = np.all(estimate.converged, axis, **shaping)
    result = computed(
        function(estimate.value, axis, **keywords),
        function(estimate.error, axis, **shaping),
        converged,
        np.where(converged, "", "one of its terms has not converged"),
    )
    return _delivered(result, target)


def _write(function: Any, arguments: Any, keywords: dict[str, Any]) -> None:
    place = _WRITING[function]
    if len(arguments) <= place:
        names = list(inspect.signature(function).parameters)[len(arguments) : place + 1]
        arguments = [*arguments, *map(keywords.pop, names)]
    target, *rest = arguments
    before, after = plain(rest[: place - 1]), plain(rest[place:])
    target.write(
        lambda array, new: function(array, *before, new, *after, **keywords), rest[place - 1]
    )


def apply_function(function: Any, arguments: Any, keywords: dict[str, Any]) -> Any:
    """For `Estimate.__array_function__`."""
    first, *rest = arguments or (None,)
    if function in _WRITING and isinstance(first, Estimate):
        _check_target(first)
        return _write(function, arguments, dict(keywords))
    others = {name: own for name, own in keywords.items() if name != "out"}
    if function in _JOINING and arguments and "dtype" not in keywords:
        if all(isinstance(own, Estimate) or _is_plain(own) for own in arguments[0]):
            joined = (function(part(first, name), *rest, **others) for name in PARTS)
            return _delivered(computed(*joined), keywords.get("out"))
    elif isinstance(first, Estimate):
        if function in _MOVING:
            own: Any = first if isinstance(first, ComputedArray) else _writable(first)
            moved = own.moved(lambda array: function(array, *plain(rest), **others))
            return _delivered(moved, keywords.get("out"))
        if function is np.empty_like and not (first.ndim or rest or keywords):
            return _writable(first)  # NumPy's shuffles keep an entry there for a moment.
        if function in (np.real, np.imag):
            return getattr(first, function.__name__)
        if function in (np.sum, np.mean) and len(rest) < 2:
            return getattr(first, function.__name__)(*rest, **keywords)
        if function is np.angle:
            unit = function(1j, *rest, **keywords) / (np.pi / 2)
            angle = function(first.value, *rest, **keywords)
            return derived(angle, unit * angle_error(first.value, first.error), [first])
    result = _on_values(function, arguments, keywords)
    return keywords["out"] if isinstance(keywords.get("out"), Estimate) else result


def _writable(estimate: Estimate) -> ComputedArray:
    return ComputedArray(np.array(estimate.value), *(part(estimate, name) for name in PARTS[1:]))
