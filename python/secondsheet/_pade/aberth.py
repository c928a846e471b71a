"""All the zeros of a polynomial that is known only through its values and slopes."""

from collections.abc import Callable

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .._base.errors import warn_accuracy

# A zero whose small steps have not shrunk for this many iterations only moves by rounding.
PATIENCE = 6
SMALL_STEP = 1e-5
# Distances between all pairs are formed for this many rows at a time, to bound the memory.
BLOCK = 256


def distance_to_nodes(z: ComplexArray, nodes: ComplexArray, rank: int = 0) -> RealArray:
    """The distance from each z to the nearest node, or with `rank` 1 to the second nearest."""
    distances = np.empty(len(z))
    for start in range(0, len(z), BLOCK):
        rows = slice(start, start + BLOCK)
        distances[rows] = np.partition(np.abs(z[rows, None] - nodes), rank, axis=1)[:, rank]
    return distances


def _repulsion(z: ComplexArray, others: ComplexArray) -> ComplexArray:
    total = np.empty_like(z)
    for start in range(0, len(z), BLOCK):
        gaps = z[start : start + BLOCK, None] - others
        total[start : start + BLOCK] = np.divide(1, gaps, out=gaps, where=gaps != 0).sum(axis=1)
    return total


def aberth(
    polynomial: Callable[[ComplexArray], tuple[ComplexArray, ComplexArray]],
    start: ComplexArray,
    nodes: ComplexArray,
) -> ComplexArray:
    """Aberth's iteration from one guess for each zero.

    `polynomial` gives the value and the slope, up to a common factor at each z. It is built from
    the differences z - `nodes`, whose rounding limits how well a zero can be known.
    """
    z, count = start.copy(), len(start)
    moving = np.arange(count)
    last, least, stalled = np.full(count, np.inf), np.full(count, np.inf), np.zeros(count)
    for _ in range(100 + count):
        if not moving.size:
            break
        value, slope = polynomial(z[moving])
        divisor = slope - value * _repulsion(z[moving], z)
        step = np.divide(value, divisor, out=np.zeros_like(value), where=divisor != 0)
        z[moving] -= step
        # A zero near the origin is no more precise than its difference from the nearest node.
        scale = np.abs(z[moving]) + distance_to_nodes(z[moving], nodes)
        size = np.abs(step) / np.maximum(scale, 1e-150)
        stalled[moving] = np.where(size < 0.9 * least[moving], 0, stalled[moving] + 1)
        # Near a multiple zero the steps stop shrinking well above the rounding error.
        done = (size < 1e-14) | ((size < 1e-9) & (size >= last[moving]))
        done |= (stalled[moving] >= PATIENCE) & (size < SMALL_STEP)
        last[moving], least[moving] = size, np.minimum(size, least[moving])
        moving = moving[~done]
    spacing = distance_to_nodes(z[moving], nodes, rank=min(1, len(nodes) - 1))
    if (last[moving] * np.abs(z[moving]) > 0.1 * spacing).any():
        warn_accuracy("some poles or roots of the fit did not settle; raise rtol")
    return z
