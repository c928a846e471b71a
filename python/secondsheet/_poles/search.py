"""Every pole in a window."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .._arguments import real_array
from .._errors import warn_accuracy
from .._options import MAX_SQRT_T
from .describe import describe
from .determinant import Determinant, Unresolved
from .plane import Plane
from .results import Exclusion, Pole, Poles, Rectangle
from .zeros import Cell, Zero, locate

MAX_WINDOW = 20.0

_CUT = "on the cut of the second sheet"
_SLOW = "near or past the cut of two exchanges, |Im p| = beta"
_UNEQUAL = "near or past the circular cut of unequal masses"
_AXIS_ONLY = "only the axes below threshold are searched for a model without a second sheet"
_COMPLEX = "above a threshold of complex propagator poles"

Piece = tuple[Cell, str]
"""A cell, and the reason not to search it, if there is one."""


def _checked_window(window: object, plane: Plane) -> Rectangle:
    if window is None:
        return (0.0, 1.0), (
            0.0,
            min(plane.threshold + 0.9 * (plane.inelastic - plane.threshold), 2.0),
        )
    bounds = real_array("window", window, 0, MAX_WINDOW)
    if bounds.shape not in ((2, 2), (4,)) or np.any(np.diff(bounds.reshape(2, 2)) < 0):
        raise ValueError(
            "window must be ((re_min, re_max), (im_min, im_max)) in the plane of sqrt_t"
        )
    left, right, low, high = bounds.ravel().tolist()
    return (left, right), (low, high)


def _columns(plane: Plane, window: Rectangle, edges: list[float], pad: float) -> Iterator[Cell]:
    """Cells between the `edges` that cover the window's image on the first sheet."""
    (left, right), (low, high) = window
    ramp = np.linspace(0, 1, 200) ** 2
    a, b = (
        left + (right - left) * ramp,
        np.append(np.linspace(low, high, 200), np.clip(plane.threshold, low, high)),
    )
    rim = np.concatenate([a + 1j * low, a + 1j * high, left + 1j * b, right + 1j * b])
    image = np.sqrt(plane.threshold**2 + rim.real**2 - rim.imag**2 + 2j * rim.real * rim.imag)
    margin = pad * float(max(np.ptp(image.real), np.ptp(image.imag), 1e-3))
    first, last = max(float(image.real.min()) - margin, 0.0), float(image.real.max()) + margin
    for start, end in itertools.pairwise(
        [first, *sorted(x for x in edges if first < x < last), last]
    ):
        distance = np.maximum(start - image.real, image.real - end)
        heights = image.imag[distance <= max(distance.min(), 0) + margin]
        bottom = float(heights.min()) - margin
        yield Cell(
            start, end, bottom if bottom > margin else 0.0, float(heights.max()) + margin / 2
        )


def _cut_at(piece: Piece, height: float, below: str, above: str) -> list[Piece]:
    cell, reason = piece
    parts = [
        (Cell(cell.left, cell.right, cell.low, min(cell.high, height)), reason or below),
        (Cell(cell.left, cell.right, max(cell.low, height), cell.high), reason or above),
    ]
    return [part for part in parts if part[0].high > part[0].low]


def _cover(
    determinant: Determinant, window: Rectangle, sheets: tuple[int, ...], shift: float
) -> list[Piece]:
    """Cells that cover the window. Another `shift` moves their edges."""
    plane = determinant.plane
    pad = 0.0173 * shift
    if not plane.two_sheets:
        # A massless exchange has infinitely many states, which crowd towards threshold.
        crowd = 0 if plane.beta else min(0.25 * abs(determinant.model.c or 0), 0.5)
        start = (0.06 * plane.threshold + crowd) * shift
        return [
            part
            for cell in _columns(plane, window, [start], pad)
            for part in _cut_at(
                (cell, _AXIS_ONLY if cell.right <= start else ""), 0.3 * start, "", _AXIS_ONLY
            )
        ]
    # One cell straddles threshold, where the sheets join, so that a pole may sit exactly there.
    near = 0.31 * shift * min(plane.cut_start, plane.elastic_height)
    sliver = 1e-7 * shift * plane.cut_start
    cut = plane.cut_start - sliver
    limit, beyond = (
        (cut, _UNEQUAL)
        if plane.asymmetry and cut < plane.beta
        else (0.8 * shift * plane.beta, _SLOW)
    )
    pieces: list[Piece] = []
    for cell in _columns(plane, window, [near, 3.1 * near], pad):
        if cell.left < near and cell.low < near:
            pieces.append((Cell(-near, near, 0.0, near), ""))
            cell = Cell(0.0, cell.right, near, cell.high)
        if cell.high > cell.low and 1 in sheets:
            pieces.append((cell, ""))
    for cell in _columns(plane, window, [near, cut, limit], pad) if 2 in sheets else ():
        if cell.left < near and cell.low < near:
            cell = Cell(0.0, cell.right, near, cell.high)
        piece = (
            Cell(-cell.right, -cell.left, cell.low, cell.high),
            beyond if cell.left >= limit else "",
        )
        pieces += _cut_at(piece, sliver if cell.left >= cut and not piece[1] else 0.0, _CUT, "")
    if plane.complex_poles:
        top = 0.95 * plane.elastic_height
        pieces = [part for piece in pieces for part in _cut_at(piece, top, "", _COMPLEX)]
    return pieces


def _spacelike(determinant: Determinant, start: float) -> list[Piece]:
    """From `start` along the real axis, to where no eigenvalue reaches 1 any more."""
    end = start
    while end < 0.99 * MAX_SQRT_T and not np.abs(determinant.at([complex(end)])[0].z).max() < 0.95:
        end = min(1.6 * end, 0.99 * MAX_SQRT_T)
    return [(Cell(start, end, 0.0, 0.1 * start), "")] if end > start else []


def _search(determinant: Determinant, pieces: list[Piece]) -> tuple[int, list[Zero], list[Piece]]:
    """The count and the zeros, and the cells left out."""
    total, zeros = 0, []
    excluded = [piece for piece in pieces if piece[1]]
    pending = [(cell, 4) for cell, reason in pieces if not reason]
    while pending:
        cell, splits_left = pending.pop()
        try:
            count, found = locate(determinant, cell, determinant.settings.rtol)
        except Unresolved as problem:
            if problem.near_zero:
                raise
            if splits_left:
                pending += [(half, splits_left - 1) for half in cell.halves()]
            else:
                excluded.append((cell, f"out of reach: {problem}"))
        else:
            total += count
            zeros += found
    return total, zeros, excluded


def _exclusion(cell: Cell, reason: str) -> Exclusion:
    left, right = sorted((abs(cell.left), abs(cell.right)))
    kappa = (float(left), float(right)), (float(cell.low), float(cell.high))
    return Exclusion(2 if cell.left < 0 else 1, kappa, reason)


def _is_inside(pole: Pole, window: Rectangle) -> bool:
    parts = pole.sqrt_t.real, pole.sqrt_t.imag
    return all(
        lo - pole.error <= x <= hi + pole.error for x, (lo, hi) in zip(parts, window, strict=True)
    )


def find_poles(determinant: Determinant, window: object, sheets: tuple[int, ...]) -> Poles:
    """The poles in `window`; without one, in the default window and on the whole spacelike axis."""
    bounds = _checked_window(window, determinant.plane)
    zeros: list[Zero] = []
    excluded: list[Piece] = []
    total, complete = 0, False
    for shift in (1.0, 0.93, 0.86):
        pieces = _cover(determinant, bounds, sheets, shift)
        if window is None and 1 in sheets:
            pieces += _spacelike(determinant, max(cell.right for cell, _ in pieces))
        try:
            total, zeros, excluded = _search(determinant, pieces)
        except Unresolved:
            continue  # A pole lies on the edge of a cell.
        complete = total == sum(zero.weight for zero in zeros)
        break

    poles = []
    for i, zero in enumerate(zeros):
        others = [other.kappa for other in zeros[:i] + zeros[i + 1 :]]
        clearance = min([2 * zero.kappa.imag or math.inf] + [abs(zero.kappa - k) for k in others])
        pole = describe(determinant, zero, clearance)
        wanted = _is_inside(pole, bounds) or (window is None and pole.kind == "tachyon")
        if wanted and pole.sheet in sheets:
            poles.append(pole)
    poles.sort(key=lambda pole: (pole.sheet, -(pole.sqrt_t**2).real))
    expected = len(poles) + total - sum(zero.weight for zero in zeros)
    if not complete:
        warn_accuracy("the search could not locate every pole in its window; see .complete")
    elif not all(pole.converged for pole in poles):
        warn_accuracy("a pole's position missed rtol; its .error and .converged say so")
    exclusions = tuple(_exclusion(*piece) for piece in excluded)
    return Poles(tuple(poles), bounds, expected, complete, exclusions)
