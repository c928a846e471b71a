"""The poles of three bosons: trimers on the real axis, and resonances in a wedge next to it.

Their scales differ by many decades, so the search steps geometrically in κ.
"""

import itertools
import math

import numpy as np

from .._base.errors import InaccessibleError, warn_accuracy
from .._base.progress import activity
from .._equation.options import Settings
from .._equation.wave import Trimers, Wave
from .describe import describe
from .determinant import Determinant, Unresolved
from .plane import Plane
from .results import Exclusion, Pole, Poles, Rectangle
from .search import MISSED_POSITION, by_sheet_and_mass
from .zeros import Cell, Zero, brackets_between, locate, polish

LEAST_BINDING = 1e-10
_FURTHEST = 29.0
"""The largest √t of a tachyon."""
_CROWD = (
    f"within {LEAST_BINDING:g} m of threshold, where trimers crowd but double precision cannot "
    "tell their masses apart"
)
_ELSEWHERE = "off the axis, or off the wedge of narrow resonances"


def _trimers(determinant: Determinant) -> Trimers:
    assert determinant.wave.trimers is not None
    return determinant.wave.trimers


def _ladder(low: float, high: float, ratio: float) -> list[float]:
    count = max(math.ceil(math.log(high / low) / math.log(ratio)), 1)
    return [float(x) for x in np.geomspace(low, high, count + 1)]


def _bound_range(determinant: Determinant) -> list[float]:
    """Rising values of κ, between which the trimers and the tachyons lie."""
    plane, scale = determinant.plane, abs(_trimers(determinant).inverse_a)
    least = math.sqrt(1.5 * LEAST_BINDING)
    steps = _ladder(max(0.1 * scale, least) if scale < 5 else 0.5, 0.9 * plane.threshold, 6)
    steps = [0.0] * (0.1 * scale > least) + steps
    top = math.hypot(_FURTHEST, plane.threshold)
    while steps[-1] < top and np.any(determinant.at([complex(steps[-1])])[0].z.real > 0.95):
        steps.append(min(2 * steps[-1], top))
    return steps


def _stretches(determinant: Determinant, steps: list[float]) -> list[tuple[Cell, float]]:
    determinant.sharpened([complex(x) for x in steps])
    pairs = itertools.pairwise(steps)
    return [found for pair in pairs for found in brackets_between(determinant, *pair)]


def _at_threshold(determinant: Determinant, stretch: Cell) -> Zero | None:
    """A Borromean trimer that is barely bound. Its eigenvalue is linear in κ², and flat in κ."""
    from scipy.optimize import brentq

    state, rtol = _above_one(determinant, stretch.right), determinant.settings.tighter(1e-3).rtol

    def miss(square: float) -> tuple[float, float]:
        (found,) = determinant.at([complex(math.sqrt(square))], rtol)
        return float(found.z[state].real) - 1, float(found.z_errors[state])

    low, high = stretch.left**2, stretch.right**2
    if not miss(low)[0] > 0 > miss(high)[0]:
        return None
    square = max(brentq(lambda own: miss(own)[0], low, high, xtol=1e-15), 1e-15)
    slope = (miss(low)[0] - miss(high)[0]) / (high - low)
    error = 2 * miss(square)[1] / slope + 2e-15
    return Zero(complex(math.sqrt(square)), error / math.sqrt(square + error))


def _zero_in(determinant: Determinant, stretch: Cell, guess: float) -> Zero | None:
    inverse_a = _trimers(determinant).inverse_a
    if inverse_a < 0 and stretch.right <= -0.11 * inverse_a:
        return _at_threshold(determinant, stretch)
    # The rounding of √t leaves fewer digits of a small κ.
    rtol = max(determinant.settings.rtol, min(1e-13 / guess**2, 1e-3))
    return polish(determinant, complex(guess), stretch.size, rtol, stretch)


def _above_one(determinant: Determinant, kappa: float) -> int:
    return determinant.at([complex(kappa)])[0].above_one


@activity("searching for the trimer")
def level(wave: Wave, state: int, settings: Settings) -> Pole | None:
    """The bound state or tachyon of this number, if it is in reach."""
    determinant = Determinant(wave, settings)
    steps = _bound_range(determinant)
    stretches = _stretches(determinant, steps)[::-1]
    place = state - _above_one(determinant, steps[-1])
    if not 0 <= place < len(stretches):
        return None
    if (zero := _zero_in(determinant, *stretches[place])) is None:
        raise InaccessibleError("this state is bound, but could not be located; change rtol")
    return describe(determinant, zero, 0.5 * abs(zero.kappa))


def _wedge(inverse_a: float) -> list[Cell]:
    """Cells along the cut of three particles. A resonance has M - 3 of the order of 1/a²."""
    top = min(0.64, -2.5 * inverse_a)
    rows = itertools.pairwise(_ladder(top / 32, top, 2.01))
    return [Cell(-0.55 * low, 0.3 * low, low, high) for low, high in rows]


def _left_out(plane: Plane, sheet: int, cell: Cell, reason: str) -> Exclusion:
    inner, outer = sorted((abs(cell.left), abs(cell.right)))
    corners = [plane.sqrt_t(complex(x, y)) for x in (inner, outer) for y in (cell.low, cell.high)]
    real, imag = (
        (float(min(own)), float(max(own))) for own in (np.real(corners), np.imag(corners))
    )
    return Exclusion(sheet, ((inner, outer), (cell.low, cell.high)), reason, (real, imag))


@activity("searching for poles")
def find_trimers(
    wave: Wave, window: Rectangle | None, sheets: tuple[int, ...], settings: Settings
) -> Poles:
    """All the poles in reach, or those of them that lie in a window."""
    determinant = Determinant(wave, settings)
    plane, (inverse_a, binding, _) = determinant.plane, _trimers(determinant)
    stretches: list[tuple[Cell, float]] = []
    zeros: list[Zero | None] = []
    excluded = []
    if 1 in sheets:
        steps = _bound_range(determinant)
        stretches += _stretches(determinant, steps)
        if steps[0]:
            excluded.append(_left_out(plane, 1, Cell(0, steps[0], 0, 0), _CROWD))
        if _above_one(determinant, steps[-1]):
            far = Cell(steps[-1], 100, 0, 0)
            excluded.append(_left_out(plane, 1, far, "past |M| = 58, where a tachyon lies"))
    if 2 in sheets and binding > LEAST_BINDING:
        ends = -plane.cut_start * np.array([0.99, 0.9, 0.6, 0.3, 0])
        stretches += _stretches(determinant, ends.tolist())
        near = Cell(-plane.cut_start, ends[0], 0, 0)
        excluded.append(_left_out(plane, 2, near, "next to the left-hand cut, and on it"))
    zeros += [_zero_in(determinant, *stretch) for stretch in stretches]
    if 2 in sheets and inverse_a < -math.sqrt(LEAST_BINDING) * 100:
        cells = _wedge(inverse_a)
        for cell in cells:
            try:
                count, found = locate(determinant, cell, settings.rtol)
                zeros += [*found, *[None] * (count // 2 - len(found))]
            except Unresolved as problem:
                excluded.append(_left_out(plane, 2, cell, f"out of reach: {problem}"))
        tip = Cell(cells[0].left, 0, 0, cells[0].low)
        excluded.append(
            _left_out(plane, 2, tip, "next to threshold; follow a trimer there instead")
        )
    whole = (0.0, _FURTHEST), (0.0, 1.65)
    excluded += [Exclusion(sheet, whole, _ELSEWHERE, whole) for sheet in sheets]

    poles = [describe(determinant, zero, 0.5 * abs(zero.kappa)) for zero in zeros if zero]
    (left, right), (low, high) = window or whole
    poles = [
        pole
        for pole in sorted(poles, key=by_sheet_and_mass)
        if pole.sheet in sheets
        and left <= pole.sqrt_t.real <= right
        and low <= pole.sqrt_t.imag <= high
    ]
    missing = zeros.count(None)
    if missing:
        warn_accuracy(f"{missing} poles were counted, but could not be located")
    elif not all(pole.converged for pole in poles):
        warn_accuracy(MISSED_POSITION)
    return Poles(tuple(poles), window or whole, len(poles) + missing, not missing, tuple(excluded))
