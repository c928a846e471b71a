"""Every pole in a window."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .._arguments import real_array
from .._errors import warn_accuracy
from .._options import MAX_SQRT_T
from .branch_point import SLIVER, zero_next_to_cut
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
_FAR = "past the largest sqrt_t that can be solved, where more tachyons may lie"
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

    def rising(b: float, x: float) -> float:
        """Im κ at Re κ = x on the line Im √t = b."""
        return b * math.sqrt(max(x * x + b * b - plane.threshold**2, 0) / (x * x + b * b or 1))

    def falling(a: float, x: float) -> float:
        """Im κ at Re κ = x on the line Re √t = a."""
        if x <= a:
            return math.inf
        return a * math.sqrt(max(plane.threshold**2 / ((x - a) * (x + a)) - 1, 0))

    first, last = (plane.kappa(z, 1).real for z in (complex(left, high), complex(right, low)))
    margin = pad * max(last - first, 1e-3)
    first, last = max(first - margin, 0.0), last + margin
    inner = sorted({x for x in edges if first < x < last})
    for start, end in itertools.pairwise([first, *inner, last]):
        top = min(rising(high, end), falling(right, start))
        bottom = min(max(rising(low, start), falling(left, end)), top)
        room = pad * max(top - bottom, end - start, 1e-3)
        yield Cell(start, end, bottom - room if bottom > 2 * room else 0.0, top + room / 2)


def _without(cell: Cell, low: float, high: float, reason: str) -> list[Piece]:
    """The cell, with the band between two heights left out."""
    bands = (0.0, low, ""), (low, high, reason), (high, math.inf, "")
    parts = [
        (Cell(cell.left, cell.right, max(cell.low, bottom), min(cell.high, top)), why)
        for bottom, top, why in bands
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
            for part in _without(cell, 0.3 * start * (cell.right > start), math.inf, _AXIS_ONLY)
        ]
    # One cell straddles threshold, where the sheets join, so that a pole may sit exactly there.
    near = 0.31 * shift * min(plane.cut_start, plane.elastic_height)
    sliver = SLIVER * shift * plane.cut_start
    cut = plane.cut_start - sliver
    limit = max(0.8 * shift * plane.beta / math.sqrt(1 + plane.asymmetry), min(cut, plane.beta))
    arc = cut if plane.asymmetry else math.inf
    if plane.arc_tip is not None:
        arc = plane.arc_tip.real - 0.02 * shift * plane.asymmetry
        arc = max(arc, cut) if plane.diverges_at_cut else min(arc, cut)
    # Steps that keep the edges off the axis above the inelastic threshold, where points are slow.
    stairs = [near, 3.1 * near]
    while stairs[-1] < 0.15:
        stairs.append(3.1 * stairs[-1])
    pieces: list[Piece] = []
    for cell in _columns(plane, window, stairs, pad):
        if cell.left < near and cell.low < near:
            pieces.append((Cell(-near, near, 0.0, near), ""))
            cell = Cell(cell.left, cell.right, near, cell.high)
        if cell.high > cell.low and 1 in sheets:
            pieces.append((cell, ""))
    for cell in _columns(plane, window, [near, cut, limit, arc], pad) if 2 in sheets else ():
        if cell.left < near and cell.low < near:
            cell = Cell(cell.left, cell.right, near, cell.high)
        mirrored = Cell(-cell.right, -cell.left, cell.low, cell.high)
        if cell.left >= limit:
            pieces.append((mirrored, _SLOW))
        elif cell.left >= arc:
            # The circle stays below Im κ = a/2, and the real axis may pass under its tip.
            gap = 0.8 * shift * plane.arc_tip.imag if plane.arc_tip and cell.left < cut else 0.0
            pieces += _without(mirrored, gap, max(gap, 0.7 * shift * plane.asymmetry), _UNEQUAL)
        else:
            pieces += _without(mirrored, 0.0, sliver if cell.left >= cut else 0.0, _CUT)
    if plane.complex_poles:
        top = 0.95 * plane.elastic_height
        pieces = [piece for piece in pieces if piece[1]] + [
            part
            for cell, reason in pieces
            if not reason
            for part in _without(cell, top, math.inf, _COMPLEX)
        ]
    return pieces


def _spacelike(determinant: Determinant, start: float) -> list[Piece]:
    """From `start` along the real axis, to where no eigenvalue reaches 1 any more."""
    end = start
    while end < 0.99 * MAX_SQRT_T and not np.abs(determinant.at([complex(end)])[0].z).max() < 0.95:
        end = min(1.6 * end, 0.99 * MAX_SQRT_T)
    pieces = [(Cell(start, end, 0.0, 0.1 * start), "")] if end > start else []
    if end == 0.99 * MAX_SQRT_T:
        pieces.append((Cell(end, math.inf, 0.0, 0.0), _FAR))
    return pieces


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
        if 2 in sheets and (hidden := zero_next_to_cut(determinant, shift)):
            total, zeros = total + 1, [*zeros, hidden]
        complete = total == sum(zero.weight for zero in zeros)
        break

    poles = []
    for i, zero in enumerate(zeros):
        others = [other.kappa for other in zeros[:i] + zeros[i + 1 :]]
        clearance = min([2 * zero.kappa.imag or math.inf] + [abs(zero.kappa - k) for k in others])
        pole = describe(determinant, zero, clearance)
        tachyon = pole.sheet == 1 and pole.sqrt_t.real > bounds[0][1]
        if pole.sheet in sheets and (_is_inside(pole, bounds) or (window is None and tachyon)):
            poles.append(pole)
    poles.sort(key=lambda pole: (pole.sheet, -(pole.sqrt_t**2).real))
    expected = len(poles) + total - sum(zero.weight for zero in zeros)
    if not complete:
        warn_accuracy("the search could not locate every pole in its window; see .complete")
    elif not all(pole.converged for pole in poles):
        warn_accuracy("a pole's position missed rtol; its .error and .converged say so")
    exclusions = tuple(_exclusion(*piece) for piece in excluded)
    return Poles(tuple(poles), bounds, expected, complete, exclusions)
