"""The one route from users' arrays to the compiled solvers and back."""

# Or the annotations of the nested functions would be evaluated on every call.
from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.arguments import (
    ComplexArray,
    RealArray,
    broadcast_shape,
    check_size,
    complex_array,
    one_of,
    real_array,
)
from .._base.errors import InaccessibleError, warn_accuracy
from .._base.estimate import Estimate
from .._base.progress import advance
from .options import MAX_COUPLING, MAX_SQRT_T, Options, Settings, settle
from .wave import Wave

Observable = _core.solve.Observable

MISSED = "the error is larger than rtol allows"
_ZERO = np.zeros(())
_EIGENVALUES, _EIGENFUNCTION = Observable.inverse_eigenvalues, Observable.eigenfunction
_PARTS = {"full": Observable.partial_wave, "born": Observable.born, "rest": Observable.rescattering}
LEAST_SHARE = 1e-3
"""An entry is judged as if it were at least this share of those beside it, as in the core."""


class Shortcuts(NamedTuple):
    """What a caller can do without. The core's `Request` and `Ranking` say what each means."""

    floor: float = -math.inf
    slack: float = 0.0
    expected: int = 0
    rough: bool = False
    only_state: int = -1
    mixing_share: float = LEAST_SHARE
    held: _core.solve.Held | None = None
    regular: bool = False
    """Whether bare poles count as states, so that nothing is infinite at their masses."""
    variations: tuple[_core.solve.Solvable, ...] = ()


NO_SHORTCUTS = Shortcuts()
DIAGONAL = Shortcuts(mixing_share=1.0)
"""Where the mixing of two states needs no more digits after the point than the diagonal."""


def own_entry(wave: Wave, *, rough: bool = False) -> Shortcuts:
    """For a caller that reads only the wave's own `entry` of f."""
    row, column = wave.entry
    if row != column:
        return Shortcuts(rough=rough)
    return Shortcuts(rough=rough, only_state=row, mixing_share=1.0)


def part_of(part: object) -> Observable:
    """The observable for the argument `part` of a partial wave."""
    return _PARTS[one_of("part", part, tuple(_PARTS))]


def sizes_of_components(values: ComplexArray) -> RealArray:
    """What the tolerance is relative to, for components along the last axis."""
    sizes = np.abs(values)
    least: RealArray = LEAST_SHARE * sizes.max(axis=-1, keepdims=True, initial=0)
    return np.maximum(sizes, least)


def _sizes_of_entries(values: ComplexArray, share: float) -> RealArray:
    sizes = np.abs(values)
    roots = np.sqrt(np.diagonal(sizes, axis1=-2, axis2=-1))
    least: RealArray = share * roots[..., :, np.newaxis] * roots[..., np.newaxis, :]
    return np.maximum(sizes, least)


def _couplings(wave: Wave, c: ArrayLike | None = None) -> RealArray:
    """The overall couplings to use: `c`, or else the model's own."""
    if c is not None:
        return real_array("c", c, -MAX_COUPLING, MAX_COUPLING)
    return np.array(wave.coupling)


def _group_axes(
    shape: tuple[int, ...], c: RealArray, angle: RealArray, *per_point: NDArray[Any]
) -> list[list[int]]:
    """The axes along which the point, only the coupling, and only the angle vary."""
    groups: list[list[int]] = [[], [], []]
    for axis in range(-len(shape), 0):
        by_c, by_angle, *by_point = (
            array.ndim >= -axis and array.shape[axis] != 1 for array in (c, angle, *per_point)
        )
        group = 0 if any(by_point) or by_c == by_angle else 1 if by_c else 2
        groups[group].append(axis + len(shape))
    return groups


def request_for(
    wave: Wave | None,
    observable: Observable,
    settings: Settings,
    *,
    sheet: object = 1,
    count: int = 1,
    atol: float = 0.0,
    shortcuts: Shortcuts = NO_SHORTCUTS,
) -> _core.solve.Request:
    """What the core is asked, apart from the points."""
    homogeneous = observable is _EIGENVALUES or observable is _EIGENFUNCTION
    return _core.solve.Request(
        observable,
        wave.l if wave else 0,
        one_of("sheet", sheet, (1, 2)),
        count,
        settings.rtol,
        atol,
        settings.direct,
        None if settings.contour is None else settings.contour._to_core(),
        settings.radial_nodes,
        settings.angular_nodes,
        (wave.time_parity or 0) if wave and homogeneous else 0,
        wave.direction if wave else 0,
        shortcuts.floor,
        wave.coupling if wave and shortcuts.slack else 0.0,
        shortcuts.slack,
        shortcuts.expected,
        shortcuts.rough,
        shortcuts.only_state,
        shortcuts.mixing_share,
        wave.coupling if wave and shortcuts.regular else 0.0,
        shortcuts.variations,
    )


def _unreached(name: str, points: NDArray[Any], failures: dict[int, str]) -> InaccessibleError:
    first = min(failures)
    values = ", ".join(f"{own:.10g}" for own in points[first, : name.count(",") + 1])
    where = f"{name} = {values} is out of reach: " * bool(name)
    return InaccessibleError(where + failures[first])


def solve_rows(
    core: _core.solve.Solvable,
    name: str,
    points: NDArray[Any],
    width: int,
    settings: Settings,
    second: NDArray[Any] | None = None,
) -> Estimate:
    """The `width` values that a function of one number has at each point, with no verdict yet.

    A `second` number stands as the point's radius, and its name follows a comma. Without a `name`,
    errors do not quote the point.
    """
    check_size(name, points.size * width)
    column = points.reshape(-1, 1)
    other = column if second is None else second.reshape(-1, 1)
    none = np.zeros((len(column), 0))
    request = request_for(None, _EIGENVALUES, settings)
    values, errors, failures = _core.solve.solve_points(
        core, request, column, other, none, none, settings.threads, settings.keep_going, [], None
    )
    if values is None or errors is None:
        raise _unreached(name, np.hstack([column, other]), failures)
    reasons = np.full(values.shape, "", dtype=object)
    for point, reason in failures.items():
        reasons[point] = reason
    shape = (*points.shape, width)
    return Estimate(values.reshape(shape), errors.reshape(shape), False, reasons.reshape(shape))


def evaluate(
    wave: Wave,
    observable: Observable,
    sqrt_t: ArrayLike,
    settings: Settings,
    *,
    sheet: Any = 1,
    count: int = 1,
    c: ArrayLike | None = None,
    radius: ComplexArray | RealArray = _ZERO,
    angle: RealArray = _ZERO,
    atol: float = 0.0,
    shortcuts: Shortcuts = NO_SHORTCUTS,
    radii: RealArray | None = None,
    matrix: bool = False,
    given: tuple[str, NDArray[Any]] | None = None,
) -> Estimate:
    """The observable over the broadcast arrays, with no warning; pass the result to `checked`.

    One solve serves all the couplings and angles along axes on which the energy does not vary.
    `c` is the wave's own by default. Eigenvalues get one more axis, of length `count`. With spin,
    an eigenfunction gets an axis for its components, and a partial wave two for its states if the
    whole `matrix` is asked for. Before those, variations add an axis for the value and its changes.

    `radii` are those of the core's `Point`. If the user has `given` the energies in another way,
    that name and those values stand in an error.
    """
    eigenvalues = observable is _EIGENVALUES
    homogeneous = eigenvalues or observable is _EIGENFUNCTION
    factors = _ZERO if homogeneous else _couplings(wave, c)
    core, sheet = wave.core_on(sheet)
    request = request_for(
        wave, observable, settings, sheet=sheet, count=count, atol=atol, shortcuts=shortcuts
    )
    energies = complex_array("sqrt_t", sqrt_t, MAX_SQRT_T)
    named = {"sqrt_t": energies, "c": factors, "X": radius, "the angle": angle}
    shape = broadcast_shape(**{name: array for name, array in named.items() if array.ndim})
    extra: tuple[int, ...] = (count,) if eigenvalues else ()
    several = not eigenvalues and bool(wave.components if homogeneous else wave.states)
    if several:
        extra = (len(wave.components),) if homogeneous else (wave.states,) * 2
    kept = (..., *wave.entry) if len(extra) == 2 and not matrix else None
    each = extra
    if shortcuts.variations:
        extra = (1 + len(shortcuts.variations), *extra)
    check_size("sqrt_t with count", math.prod(shape + extra))
    if 0 in shape:
        return Estimate(np.empty(shape if kept else shape + extra, complex), 0.0)

    groups = _group_axes(shape, factors, angle, energies, radius)
    order = [axis for group in groups for axis in group]
    points = math.prod(shape[axis] for axis in groups[0])

    def rows(array: NDArray[Any], group: list[int]) -> NDArray[Any]:
        if array.size == points == 1:
            return array.reshape(1, 1)
        spread = np.empty(
            [n if i in groups[0] or i in group else 1 for i, n in enumerate(shape)], array.dtype
        )
        spread[...] = array
        return spread.transpose(order).reshape(points, -1)

    flat_energies = rows(energies, [])
    values, errors, failures = wave.solve_points(
        core,
        request,
        flat_energies,
        rows(radius, []),
        rows(factors, groups[1]),
        rows(angle, groups[2]),
        settings.threads,
        settings.keep_going,
        [] if radii is None else radii.tolist(),
        shortcuts.held,
    )
    advance(points)
    if values is None or errors is None:
        name, places = given or ("sqrt_t", energies)
        raise _unreached(name, rows(places, []), failures)

    if several:
        sizes = (
            sizes_of_components(values.reshape(-1, *each))
            if homogeneous
            else _sizes_of_entries(values.reshape(-1, *each), shortcuts.mixing_share)
        ).reshape(values.shape)
    else:
        sizes = np.abs(values)
    converged = np.isfinite(errors) & (errors <= settings.rtol * sizes + atol)
    grouped = tuple(shape[axis] for axis in order) + extra
    back = [*map(order.index, range(len(shape))), *range(len(shape), len(grouped))]

    def restore(array: NDArray[Any]) -> NDArray[Any]:
        whole = array.reshape(grouped).transpose(back)
        return whole[kept] if kept else whole

    if np.count_nonzero(converged) == converged.size:
        return Estimate(restore(values), restore(errors), restore(converged))
    reasons = np.array([MISSED, ""], dtype=object)[converged.astype(np.int8)]
    for point, reason in failures.items():
        reasons[point] = reason
    return Estimate(*map(restore, (values, errors, converged, reasons)))


def solved(
    wave: Wave, observable: Observable, sqrt_t: ArrayLike, options: Options, **where: Any
) -> Estimate:
    """`evaluate` with a user's options, and `checked`."""
    settings = settle(options)
    return checked(evaluate(wave, observable, sqrt_t, settings, **where), settings.rtol)


def judged(value: Any, error: Any, rtol: float, source: Estimate, size: Any = None) -> Estimate:
    """A quantity derived from `source`, with a verdict of its own and the reasons for its NaN.

    The tolerance is relative to `size`, or else to the value.
    """
    converged = np.isfinite(error) & (error <= rtol * (np.abs(value) if size is None else size))
    missed = np.where(np.isnan(source.error), np.asarray(source.reason, dtype=object), MISSED)
    return Estimate(value, error, converged, np.where(converged, "", missed))


def inverted(found: Estimate) -> Estimate:
    """λ from 1/λ, with the same verdict."""
    with np.errstate(invalid="ignore", divide="ignore"):
        value = 1 / found.value
        spread = found.error * np.abs(value) / np.maximum(np.abs(found.value) - found.error, 0)
    return Estimate(value, spread, found.converged, found.reason)


def unless_lost(
    solve: Callable[[], Estimate], shape: tuple[int, ...], settings: Settings
) -> Estimate:
    """With `on_error="nan"`, a state that is out of reach gives NaN of this shape."""
    try:
        return solve()
    except InaccessibleError as error:
        if not settings.keep_going:
            raise
        return Estimate(np.full(shape, math.nan), math.nan, False, str(error))


def checked(estimate: Estimate, rtol: float) -> Estimate:
    """The estimate, after one `AccuracyWarning` if any of its values missed the tolerance."""
    if np.count_nonzero(estimate.converged) < estimate.converged.size:
        missed = ~estimate.converged & ~np.isnan(estimate.error)
        if missed.any():
            with np.errstate(all="ignore"):
                relative = np.nan_to_num(
                    estimate.error / np.abs(estimate.value), nan=np.inf, posinf=np.inf
                )
            warn_accuracy(
                f"{missed.sum()} of {missed.size} values missed rtol={rtol:g}, with relative "
                f"errors up to {relative[missed].max():.1e}; their .error and .converged say so"
            )
    return estimate


def combined(found: Estimate, value: ComplexArray, error: RealArray) -> Estimate:
    """Sums over the last axis of `found`, on new axes. None has converged unless every term has."""
    worst = np.argmin(found.converged, axis=-1)[..., np.newaxis]
    shape = found.shape[:-1] + (1,) * (value.ndim + 1 - len(found.shape))
    converged, reason = (
        np.take_along_axis(np.asarray(own), worst, -1).reshape(shape)
        for own in (found.converged, found.reason)
    )
    return Estimate(value, error, converged, reason)
