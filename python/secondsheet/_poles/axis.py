"""The search along a stretch of the real axis, for zeros that no cell can go round."""

import itertools
import math

from .._base.errors import InaccessibleError
from .._base.progress import activity
from .._equation.cell import Cell, Piece
from .._equation.options import Settings
from .._equation.wave import Wave
from .describe import describe
from .determinant import Determinant
from .results import Pole
from .secant import secant
from .zeros import Zero, brackets_between, polish

FAR = "past the largest sqrt_t that can be solved, where more tachyons may lie"
_NO_MORE = 0.95
"""Further out on the spacelike axis than where all eigenvalues are this small, none reaches 1."""
_CELL_HEIGHT = 0.1


def spacelike_cells(determinant: Determinant, start: float) -> list[Piece]:
    """From `start` along the real axis, to where no eigenvalue reaches 1 any more."""
    plane, steps = determinant.plane, [start]
    while steps[-1] < plane.furthest:
        if determinant.at([complex(steps[-1])])[0].sizes.max() < _NO_MORE:
            break
        steps.append(min((2 if plane.spacelike_start else 1.6) * steps[-1], plane.furthest))
    end = steps[-1]
    if not plane.spacelike_start:
        cells = [Cell(start, end, 0.0, _CELL_HEIGHT * start)] if end > start else []
    else:
        cells = [Cell(*ends, 0.0, 0.0) for ends in itertools.pairwise(steps)]
    beyond = [(Cell(end, math.inf, 0.0, 0.0), FAR)] if end == plane.furthest else []
    return [(cell, "") for cell in cells] + beyond


def _above_one(determinant: Determinant, kappa: float) -> int:
    return determinant.at([complex(kappa)])[0].above_one


def _where_flat(determinant: Determinant, stretch: Cell) -> Zero | None:
    """A barely bound state whose eigenvalue is linear in κ², as a Borromean trimer's is."""
    state, scale = _above_one(determinant, stretch.right), stretch.right**2

    def miss(share: complex, rtol: float, _: bool = False) -> tuple[complex, float]:
        (found,) = determinant.at([complex(math.sqrt(scale * share.real))], rtol, rough=False)
        return float(found.z[state].real) - 1, float(found.z_errors[state])

    final, shares = determinant.settings.tighter(1e-3).rtol, Cell(stretch.left**2 / scale, 1, 0, 0)
    low, high = (miss(end, final)[0].real for end in (shares.left, 1.0))
    if not low > 0 > high:
        return None
    guess = shares.left + shares.size * low / (low - high)
    if not (root := secant(miss, complex(guess), shares.size, final, shares)):
        return None
    square, error = max(scale * root[0].real, 1e-15), scale * root[1] + 2e-15
    return Zero(complex(math.sqrt(square)), error / math.sqrt(square + error))


def _zero_in(
    determinant: Determinant, stretch: Cell, guess: float, state: int | None
) -> Zero | None:
    if 0 < stretch.right <= determinant.plane.flat_below:
        return _where_flat(determinant, stretch)
    # The rounding of √t leaves fewer digits of a small κ.
    rtol = max(determinant.settings.rtol, min(1e-13 / guess**2, 1e-3))
    return polish(determinant, complex(guess), stretch.size, rtol, stretch, state)


def sample_ends(determinant: Determinant, stretches: list[Cell]) -> None:
    """Solve at all their ends at once, which shares them among the threads."""
    determinant.sharpened([complex(x) for cell in stretches for x in (cell.left, cell.right)])


def locate_on_axis(determinant: Determinant, stretch: Cell) -> tuple[int, list[Zero]]:
    """How often an eigenvalue passes 1 there, and the zeros that could be located."""
    brackets = brackets_between(determinant, stretch.left, stretch.right)
    # An odd change cannot come from complex pairs, so it counts even if it has no bracket.
    change = _above_one(determinant, stretch.left) - _above_one(determinant, stretch.right)
    return len(brackets) + (change - len(brackets)) % 2, [
        zero for own in brackets if (zero := _zero_in(determinant, *own))
    ]


@activity("searching for the state")
def level(wave: Wave, state: int, settings: Settings) -> Pole | None:
    """The bound state or tachyon of this number, in a plane whose cells are stretches."""
    determinant = Determinant(wave, settings)
    cells = [cell for cell, why in determinant.plane.given_cells((1,), 1) or [] if not why]
    cells += [cell for cell, why in spacelike_cells(determinant, cells[-1].right) if not why]
    sample_ends(determinant, cells)
    brackets = [
        own for cell in cells for own in brackets_between(determinant, cell.left, cell.right)
    ]
    place = state - _above_one(determinant, cells[-1].right)
    if not 0 <= place < len(brackets):
        return None
    if (zero := _zero_in(determinant, *brackets[-1 - place])) is None:
        raise InaccessibleError("this state is bound, but could not be located; change rtol")
    return describe(determinant, zero, 0.5 * abs(zero.kappa))
