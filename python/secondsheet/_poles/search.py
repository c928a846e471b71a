"""Every pole in a window."""

import math
from dataclasses import dataclass, field

import numpy as np

from .._base.arguments import one_of, real_array
from .._base.errors import warn_accuracy
from .._base.progress import activity
from .._equation.cell import Cell, Piece
from .._equation.options import MAX_SQRT_T, Settings
from .._equation.plane import MAX_WINDOW, Plane
from .._equation.spectrum import TooStrong
from .._equation.wave import Wave
from .axis import FAR, locate_on_axis, sample_ends, spacelike_cells
from .branch_point import zeros_next_to_cut
from .cover import Region, cover, covered
from .describe import describe
from .determinant import Determinant, Unresolved
from .results import Exclusion, Pole, Poles, Rectangle
from .zeros import Zero, locate, mirror_gap, rising_roots

MISSED_POSITION = "a pole's position missed rtol; its .error and .converged say so"

_TOP = "at or past a threshold that no path passes"
_SHIFTS = (1.0, 0.93, 0.86)
_MAX_SPLITS_ROUND_A_POLE = 20


def by_sheet_and_mass(pole: Pole) -> tuple[int, float]:
    """The key by which a search sorts its poles."""
    return pole.sheet, -(pole.sqrt_t**2).real


def checked_window(window: object) -> Rectangle:
    """The argument `window`."""
    bounds = real_array("window", window, 0, MAX_WINDOW)
    if bounds.shape not in ((2, 2), (4,)) or np.any(np.diff(bounds.reshape(2, 2)) < 0):
        raise ValueError(
            "window must be ((re_min, re_max), (im_min, im_max)) in the plane of sqrt_t"
        )
    left, right, low, high = bounds.ravel().tolist()
    return (left, right), (low, high)


@dataclass
class _Tally:
    """What the search of one determinant has come to."""

    count: int = 0
    zeros: list[Zero] = field(default_factory=list)
    searched: list[Cell] = field(default_factory=list)
    excluded: list[Piece] = field(default_factory=list)
    complete: bool = True

    def add(self, cell: Cell, count: int, zeros: list[Zero]) -> None:
        self.count += count
        self.zeros += zeros
        if missing := count - sum(zero.weight for zero in zeros):
            self.fail(cell, f"{missing} more poles were counted here, but could not be located")
        else:
            self.searched.append(cell)

    def fail(self, cell: Cell, reason: str) -> None:
        """Leave out a cell that is known or likely to hold poles."""
        self.excluded.append((cell, reason))
        self.complete = False


def _is_out_of_reach(determinant: Determinant, cell: Cell) -> bool:
    """Whether no part of a cell that is already small seems worth another try."""
    xs = (cell.left, (cell.left + cell.right) / 2, cell.right)
    ys = (cell.low, (cell.low + cell.high) / 2, cell.high)
    probes = [complex(x, y) for x in xs for y in ys]
    return cell.splits >= 4 and not any(sample.known for sample in determinant.at(probes))


def _search(determinant: Determinant, region: Region, pieces: list[Piece], last: bool) -> _Tally:
    """Raises `Unresolved` for a pole on an edge, unless this is the `last` try."""
    tally = _Tally(excluded=[piece for piece in pieces if piece[1]])
    stretches = [cell for cell, reason in pieces if not (reason or cell.high)]
    sample_ends(determinant, stretches)
    for stretch in stretches:
        tally.add(stretch, *locate_on_axis(determinant, stretch))
    pending = [cell for cell, reason in pieces if cell.high and not reason]
    too_strong = None
    while pending:
        cell = pending.pop()
        try:
            tally.add(cell, *locate(determinant, cell, determinant.settings.rtol))
        except TooStrong as problem:
            too_strong = problem
            tally.fail(cell, str(problem))
        except Unresolved as problem:
            if problem.near_zero and not last:
                raise
            if problem.near_zero and cell.splits >= _MAX_SPLITS_ROUND_A_POLE:
                tally.fail(cell, str(problem))
            elif not problem.near_zero and (
                cell.splits >= region.max_splits(determinant.plane)
                or _is_out_of_reach(determinant, cell)
            ):
                tally.excluded.append((cell, f"out of reach: {problem}"))
            else:
                pending += [
                    half
                    for half in cell.halves()
                    if not region.own or region.overlap(determinant.plane, half)
                ]
    if too_strong and not tally.searched:
        raise ValueError(str(too_strong))
    return tally


def _bound_states(determinant: Determinant, region: Region) -> _Tally | None:
    """A window on the axis below threshold, if the equation is Hermitian there.

    It is for two like scalars with one real pole each.
    """
    wave, plane = determinant.wave, determinant.plane
    (_, right), (low, high) = region.window
    if not (wave.hermitian and wave.landmarks.lightest > 0 and plane.rising_axis):
        return None
    if right or region.sheets != (1,) or not low < high <= 1 or wave.coupling < 0:
        return None
    cell = Cell(plane.kappa(1j * high, 1).real, plane.kappa(1j * low, 1).real, 0.0, 0.0)
    try:
        zeros = rising_roots(determinant, cell, determinant.settings.rtol)
    except TooStrong:
        return None
    return None if zeros is None else _Tally(len(zeros), zeros, [cell])


def _find_zeros(determinant: Determinant, region: Region) -> _Tally:
    if on_axis := _bound_states(determinant, region):
        return on_axis
    plane, low = determinant.plane, region.window[1][0]
    start = plane.spacelike_start
    # A cover reaches to the end of the user's window, but given cells stop short of the tachyons.
    spacelike = not region.own or bool(start and plane.sqrt_t(start).imag >= low)
    for shift in _SHIFTS:
        pieces = cover(plane, region, shift, determinant.wave.coupling)
        if spacelike and 1 in region.sheets and not plane.spacelike_cut:
            pieces += spacelike_cells(determinant, start or max(cell.right for cell, _ in pieces))
        try:
            tally = _search(determinant, region, pieces, shift == _SHIFTS[-1])
        except Unresolved:
            continue
        break
    if 2 in region.sheets:
        hidden = zeros_next_to_cut(determinant, shift)
        tally.count += len(hidden)
        tally.zeros += hidden
    return tally


def _exclusions(plane: Plane, region: Region, pieces: list[Piece]) -> list[Exclusion]:
    parts = []
    real, (low, high) = region.window
    if high > plane.top:
        above = real, (max(low, plane.top), high)
        corners = [plane.kappa(complex(x, y), 1) for x in above[0] for y in above[1]]
        x, y = ((float(min(own)), float(max(own))) for own in (np.real(corners), np.imag(corners)))
        parts += [Exclusion(sheet, (x, y), _TOP, above) for sheet in region.sheets]
    for cell, reason in pieces:
        sheet = 2 if cell.left < 0 and (cell.right <= 0 or 2 in region.sheets) else 1
        inner, outer = sorted((abs(cell.left), abs(cell.right)))
        inner = 0.0 if cell.left < 0 < cell.right else inner
        if plane.threshold != plane.elastic_threshold:
            inner, outer, low, high = _in_elastic_kappa(plane, cell)
        else:
            low, high = cell.low, cell.high
        kappa = (float(inner), float(outer)), (float(low), float(high))
        if reason == FAR:
            parts.append(
                Exclusion(1, kappa, reason, ((plane.sqrt_t(cell.left).real, math.inf), (0, 0)))
            )
        elif sheet in region.sheets and (overlap := region.overlap(plane, cell)):
            parts.append(Exclusion(sheet, kappa, reason, overlap))
    return parts


def _in_elastic_kappa(plane: Plane, cell: Cell) -> tuple[float, ...]:
    """The bounds of a cell of the odd states' plane, whose κ starts at the inelastic threshold."""
    corners = np.array(
        [
            [complex(x, y) for y in (cell.low, cell.high)]
            for x in (cell.left, min(cell.right, MAX_SQRT_T))
        ]
    )
    kappa = np.sqrt(corners**2 - plane.threshold**2 + plane.elastic_threshold**2)
    return kappa.real.min(), kappa.real.max(), kappa.imag.min(), kappa.imag.max()


def _is_wanted(pole: Pole, plane: Plane, region: Region) -> bool:
    sqrt_t, sheet = plane.place_of(pole.sqrt_t, pole.sheet)
    parts = sqrt_t.real, sqrt_t.imag
    inside = all(
        low - pole.error <= x <= high + pole.error
        for x, (low, high) in zip(parts, region.window, strict=True)
    )
    tachyon = sheet == 1 and parts[0] > region.window[0][1]
    return sheet in region.sheets and (inside or (tachyon and not region.own))


@activity("searching for poles")
def find_poles(waves: list[Wave], window: object, sheet: object, settings: Settings) -> Poles:
    """The poles of all the waves in `window`, on one sheet or else on both.

    Without one, they are those in the default window and on the whole spacelike axis.
    """
    sheets = (1, 2) if sheet is None else (one_of("sheet", sheet, (1, 2)),)
    determinants = [Determinant(wave, settings) for wave in waves]
    plane = determinants[0].plane
    if sheets == (2,) and not plane.two_sheets:
        raise ValueError(f"{plane.no_second_sheet}; use sheet=1")
    sheets = sheets if plane.two_sheets else (1,)
    region = Region(
        plane.default_window if window is None else checked_window(window),
        sheets,
        window is not None,
    )
    poles: list[Pole] = []
    excluded: list[Exclusion] = []
    missing, complete, stepped = 0, True, False
    searched = dict.fromkeys(sheets, np.ones((), bool))
    for determinant in determinants:
        own_sheets = tuple(sheet for sheet in sheets if sheet == 1 or determinant.plane.two_sheets)
        if not own_sheets:
            continue
        tally = _find_zeros(determinant, Region(region.window, own_sheets, region.own))
        for i, zero in enumerate(tally.zeros):
            others = [other.kappa for other in tally.zeros[:i] + tally.zeros[i + 1 :]]
            gaps = [mirror_gap(determinant, zero)] + [abs(zero.kappa - k) for k in others]
            pole = describe(determinant, zero, min(gaps))
            if _is_wanted(pole, determinant.plane, region):
                poles.append(pole)
        missing += tally.count - sum(zero.weight for zero in tally.zeros)
        complete &= tally.complete
        stepped |= any(not cell.high for cell in tally.searched)
        excluded += _exclusions(determinant.plane, region, tally.excluded)
        for sheet in own_sheets:
            searched[sheet] = searched[sheet] & covered(
                determinant.plane, tally.searched, region.window, sheet
            )

    poles.sort(key=by_sheet_and_mass)
    share = float(np.mean(list(searched.values())))
    if not complete:
        warn_accuracy("the search could not locate every pole in its window; .excluded says why")
    elif not (share or poles or stepped):
        complete = False
        warn_accuracy("no part of the window could be searched; .excluded says why")
    elif not all(pole.converged for pole in poles):
        warn_accuracy(MISSED_POSITION)
    counts = len(poles) + missing, complete
    named = bool(waves[0].name)
    return Poles(tuple(poles), region.window, *counts, tuple(excluded), share, _named=named)
