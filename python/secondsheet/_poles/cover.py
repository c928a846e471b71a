"""Cells of the κ plane that cover a window in √t, and keep off the cuts."""

import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .._base.arguments import ComplexArray
from .._equation.cell import Cell, Piece
from .._equation.plane import Plane
from .branch_point import SLIVER
from .results import Rectangle

_CUT = "on the cut of the second sheet"
_SLOW = "far from threshold for the range of the kernel; give a window to search there"
_BAND = "near or past the circular cut of unequal masses; give a window to search there"
_CIRCLE = "on the circular cut of unequal masses"
_AXIS_ONLY = "off the axes of a model without a second sheet; give a window to search there"
_THRESHOLD = "next to the threshold and its cut, in a model without a second sheet"
_COMPLEX = "on the cut from a threshold of complex masses"
_CROWDED = "off the axis, by the threshold of a nearly massless exchange; give a window for it"
_ORIGIN = "next to t = 0, past the cut of two exchanges; give a window to search there"
_FORM_FACTOR = "near t = 0, where a separable term between unequal masses is singular"
_ORIGIN_ROOM = 1e-2
"""In κ. The second sheet's eigenvalues diverge at t = 0, and past that cut each takes long."""
_LONG_RANGE = 3e-3
"""Below this exchanged mass, a way round the shallow states takes minutes if solves are slow."""
_NEAREST = 1e-5
"""In κ: how near the search comes to the threshold of a model without a second sheet."""


@dataclass(frozen=True)
class Region:
    """Where to search."""

    window: Rectangle
    sheets: tuple[int, ...]
    own: bool
    """Whether the user gave the window. All of that is searched, however slow it is."""

    def max_splits(self, plane: Plane) -> int:
        """How often a cell is halved to get clear of a cut, or of points out of reach."""
        return 10 if self.own and plane.top == math.inf else 4

    def overlap(self, plane: Plane, cell: Cell) -> Rectangle | None:
        """A rectangle in √t round the part of the cell that may lie in the window."""
        inner = 0.0 if cell.left < 0 < cell.right else min(abs(cell.left), abs(cell.right))
        outer = max(abs(cell.left), abs(cell.right))
        # Re √t rises with both parts of κ. Im √t rises with Im κ, and falls with Re κ.
        left, high = (plane.sqrt_t(complex(inner, y)) for y in (cell.low, cell.high))
        right, low = (plane.sqrt_t(complex(outer, y)) for y in (cell.high, cell.low))
        (a, b), (c, d) = self.window
        real, imag = (max(left.real, a), min(right.real, b)), (max(low.imag, c), min(high.imag, d))
        return (real, imag) if real[0] <= real[1] + 1e-9 and imag[0] <= imag[1] + 1e-9 else None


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


def _stairs(first: float, elastic_height: float) -> list[float]:
    """Edges that keep the columns off the axis above the inelastic threshold, which is slow."""
    stairs = [first, max(3.1 * first, min(0.2 * elastic_height, 0.07))]
    while stairs[-1] < 0.15:
        stairs.append(3.1 * stairs[-1])
    return stairs


def _strip(plane: Plane, region: Region, shift: float) -> list[Piece]:
    """One cell round the window, in a plane that ends at the top."""
    corners = plane.kappas(np.add.outer(region.window[0], 1j * np.array(region.window[1])))
    room = 0.0173 * shift * max(np.ptp(corners.real), np.ptp(corners.imag), 1e-3)
    left, low = (max(float(own.min()) - room, 0.0) for own in (corners.real, corners.imag))
    right, high = (float(own.max()) + room for own in (corners.real, corners.imag))
    # Another shift moves the edge at the top too, in case a pole lies on it.
    cell = Cell(max(left, 0.01 * (1 - shift)), right, low * (low > room), high)
    whole = region.own or not plane.axis_only
    return _without(cell, math.inf if whole else 0.03 * shift, math.inf, _AXIS_ONLY)


def _one_sheet(plane: Plane, region: Region, shift: float, c: float) -> list[Piece]:
    pad = 0.0173 * shift
    whole = region.own or not plane.axis_only
    # A massless exchange has infinitely many states, at κ ≈ πc/2n.
    crowd = 0 if plane.beta else min(0.25 * abs(c), 0.5)
    wide = (0.06 * plane.threshold + crowd) * shift
    start = _NEAREST * shift if plane.beta else min(wide, 0.6 * shift * max(abs(c), _NEAREST))
    strip = 0.01 * shift * plane.threshold
    pieces = []
    for cell in _columns(plane, region.window, [start, wide, strip if whole else 0], pad):
        if cell.right > wide:
            pieces += _without(cell, math.inf if whole else 0.3 * wide, math.inf, _AXIS_ONLY)
            continue
        # Next to the cut the solves are slow, so the axis has a low cell with few of them.
        low = min(0.1 * wide, math.inf if plane.beta else start) * (cell.right > start)
        clear = wide if whole and cell.left >= strip else math.inf
        pieces += [
            (replace(part, splits=3) if part.high <= low else part, why)
            for part, why in _without(cell, low, clear, _THRESHOLD)
        ]
    return pieces


def _outside(pieces: list[Piece], box: Cell, reason: str) -> list[Piece]:
    """The pieces, with a box that stands on the real axis left out."""
    parts = []
    for cell, why in pieces:
        if why or cell.low >= box.high or cell.right <= box.left or cell.left >= box.right:
            parts.append((cell, why))
            continue
        edges = [x for x in (box.left, box.right) if cell.left < x < cell.right]
        for left, right in itertools.pairwise([cell.left, *edges, cell.right]):
            own, inside = replace(cell, left=left, right=right), box.left <= left < box.right
            parts += _without(own, 0.0, box.high, reason) if inside else [(own, "")]
    return parts


def _two_sheets(plane: Plane, region: Region, shift: float) -> list[Piece]:
    pad = 0.0173 * shift
    # One column straddles the elastic cut, where the sheets join, so that a pole may sit on it.
    near = 0.31 * shift * min(plane.cut_start, plane.elastic_height or math.inf, plane.width)
    joined = plane.joined[0] + shift * plane.joined[1]
    pieces: list[Piece] = []
    stairs = _stairs(near, shift * plane.elastic_height)
    long_range = plane.beta < _LONG_RANGE and plane.is_slow and plane.is_symmetric_at(0)
    crowded = long_range and not region.own
    if crowded:
        stairs = stairs[:1] + [x for x in stairs if x > plane.elastic_height]
    for cell in _columns(plane, region.window, stairs, pad):
        if crowded and cell.left < stairs[1] and (cell.left >= near or 2 not in region.sheets):
            if 1 in region.sheets:
                pieces += [(replace(cell, high=0.0), ""), (cell, _CROWDED)]
            continue
        if cell.left < near and cell.low < joined:
            top = min(max(cell.high, near), joined)
            pieces.append((Cell(-near, near, cell.low if cell.low > near else 0.0, top), ""))
            cell = replace(cell, low=top)
        if cell.high > cell.low and 1 in region.sheets:
            pieces.append((cell, ""))
    if 2 not in region.sheets:
        return pieces

    sliver = SLIVER * shift * plane.cut_start
    cut = plane.cut_start - sliver
    depth = shift * plane.beta / math.sqrt(1 + plane.asymmetry)
    plain = min(cut, plane.beta), 0.8 * depth
    # Past |Im p| = beta the solves are slow, so that part has a column of its own.
    quick, slow = max(plain), max(*plain, plane.reach * depth)
    # On the second sheet a Gaussian grows as exp(4κ²/width²), and has ever more poles.
    slow = min(slow, max(1.3 * shift * plane.width, 2 * near), shift * plane.deepest)
    arc = cut if plane.asymmetry else math.inf
    if plane.arc_tip is not None:
        arc = plane.arc_tip.real - 0.02 * shift * plane.asymmetry
        arc = max(arc, cut) if plane.diverges_at_cut else min(arc, cut)
    for cell in _columns(plane, region.window, [near, cut, min(quick, slow), slow, arc], pad):
        if cell.left < near and cell.low < joined:
            cell = replace(cell, low=min(max(cell.high, near), joined))
        mirrored = Cell(-cell.right, -cell.left, cell.low, cell.high)
        if cell.left >= slow and not region.own:
            pieces.append((mirrored, _SLOW))
        elif cell.left >= arc and not region.own:
            # The circle stays below Im κ = a/2, and the real axis may pass under its tip.
            gap = 0.8 * shift * plane.arc_tip.imag if plane.arc_tip and cell.left < cut else 0.0
            pieces += _without(mirrored, gap, max(gap, 0.7 * shift * plane.asymmetry), _BAND)
        else:
            pieces += _without(mirrored, 0.0, sliver if cell.left >= cut else 0.0, _CUT)
    if plane.beta >= 1 or region.own:
        return pieces
    room = shift * _ORIGIN_ROOM
    return _outside(pieces, Cell(-1 - room, room - 1, 0.0, room), _ORIGIN)


def _curved_cuts(plane: Plane, region: Region) -> Iterator[tuple[ComplexArray, str]]:
    """The cuts that leave the real axis, as points close together."""
    yield from plane.curved_cuts
    if region.own and plane.arc_tip is not None:
        first = cmath.phase(plane.arc_tip**2 - 1) % (2 * math.pi) or math.pi
        circle = plane.asymmetry * np.exp(1j * np.linspace(min(first, math.pi), 0, 2000))
        yield -np.sqrt(1 + circle).conj(), _CIRCLE
    for mass in plane.complex_exchanges:
        # The left-hand cut runs from -p² = mass²/4 straight outward, and -p² = κ²(1 + a²/t).
        depth = mass**2 / 4 * np.geomspace(1, 1e4, 4000)
        middle = (1 - plane.asymmetry**2 + depth) / 2
        for side in 1, -1:
            kappa = np.sqrt(middle + side * np.sqrt(middle**2 - depth))
            line = -np.abs(kappa.real) + 1j * np.abs(kappa.imag)
            # Where the root changes sign, the line jumps to the other solution.
            jumps = np.flatnonzero(np.abs(np.diff(line)) > 0.05 * np.abs(line[1:])) + 1
            for part in np.split(line, jumps):
                if plane.asymmetry or np.abs(part + 1).max() > 1e-6:
                    yield part, _CUT
    for start in plane.complex_thresholds:
        line = plane.kappas(
            np.linspace(start, start + 1.5j * region.window[1][1], 4000, dtype=complex)
        )
        yield line, _COMPLEX
        yield -line.conj(), _COMPLEX


def _carve(cell: Cell, cut: ComplexArray, reason: str, max_splits: int) -> list[Piece]:
    """The cell in parts that are clear of the cut, and small ones that it runs through."""
    start, end = cut[:-1], cut[1:]
    crosses = (
        (np.maximum(start.real, end.real) >= cell.left)
        & (np.minimum(start.real, end.real) <= cell.right)
        & (np.maximum(start.imag, end.imag) >= cell.low)
        & (np.minimum(start.imag, end.imag) <= cell.high)
    )
    if not crosses.any():
        return [(cell, "")]
    if cell.splits >= max_splits:
        return [(cell, reason)]
    return [part for half in cell.halves() for part in _carve(half, cut, reason, max_splits)]


def _off_axis(cell: Cell, low: float, high: float, reason: str, shift: float) -> list[Piece]:
    """The cell, less a sliver along a cut on the real axis."""
    sliver = SLIVER * shift
    if cell.low >= sliver or not (cell.high or (cell.right > low and cell.left < high)):
        return [(cell, "")]
    edges = [x for x in (low - sliver, high + sliver) if cell.left < x < cell.right]
    pieces = []
    for left, right in itertools.pairwise([cell.left, *edges, cell.right]):
        on_cut = low - sliver < (left + right) / 2 < high + sliver
        pieces += _without(replace(cell, left=left, right=right), 0, sliver * on_cut, reason)
    return pieces


def cover(plane: Plane, region: Region, shift: float, c: float) -> list[Piece]:
    """Cells that cover the region, for the coupling `c`. Another `shift` moves their edges."""
    if (given := plane.given_cells(region.sheets, shift)) is not None:
        return [piece for piece in given if region.overlap(plane, piece[0])]
    (left, right), (low, high) = region.window
    if low > plane.top:
        return []
    region = replace(region, window=((left, right), (low, min(high, plane.top))))
    if plane.two_sheets:
        pieces = _two_sheets(plane, region, shift)
    elif plane.top < plane.threshold:
        pieces = _strip(plane, region, shift)
    else:
        pieces = _one_sheet(plane, region, shift, c)
    if square := (plane.singular_within / shift) ** 2:
        left, right = math.sqrt(max(1 - square, 0.01)), math.sqrt(1 + square)
        for box in Cell(left, right, 0.0, 0.6 * square), Cell(-right, -left, 0.0, 0.6 * square):
            pieces = _outside(pieces, box, _FORM_FACTOR)
    for low, high, reason in plane.real_cuts:
        pieces = [
            part
            for cell, why in pieces
            for part in ([(cell, why)] if why else _off_axis(cell, low, high, reason, shift))
        ]
    for cut, reason in _curved_cuts(plane, region):
        pieces = [
            part
            for cell, why in pieces
            for part in (
                [(cell, why)] if why else _carve(cell, cut, reason, region.max_splits(plane))
            )
        ]
    return [piece for piece in pieces if not piece[0].splits or region.overlap(plane, piece[0])]


def covered(
    plane: Plane, cells: list[Cell], window: Rectangle, sheet: int
) -> np.typing.NDArray[np.bool_]:
    """Which points of an even grid over the window lie in one of the cells."""
    middles = (np.arange(200) + 0.5) / 200
    real, imag = (low + (high - low) * middles for low, high in window)
    kappa = plane.kappas(real[:, np.newaxis] + 1j * imag)
    x, y = kappa.real * (1 if sheet == 1 else -1), kappa.imag
    inside = np.zeros(kappa.shape, bool)
    for cell in cells:
        if (cell.right > 0) if sheet == 1 else (cell.left < 0):
            inside |= (cell.left <= x) & (x <= cell.right) & (cell.low <= y) & (y <= cell.high)
    return inside & (imag <= plane.top)
