"""The difference between two nearby kernels, as a kernel of its own."""

from typing import Any

import numpy as np

from .._equation.system import System
from . import interaction
from .kernels import Term


def _weighted(own: Term, low: Term, high: Term) -> list[tuple[Term, Any]] | None:
    """Terms and couplings that add up to `high` less `low`, to first order about `own`."""
    if not type(own) is type(low) is type(high):
        return None
    moved = [name for name in own._SMOOTH if getattr(low, name) != getattr(high, name)]
    here = {name: getattr(own, name) for name in moved}
    if not all(getattr(term, name) for term in (own, low, high) for name in moved):
        return None
    if any(term._with(c=own.c, **here) != own for term in (low, high)):
        return None
    change = np.subtract(high.c, low.c)
    parts = [(own, change)] if change.any() else []
    if moved and np.any(own.c):
        steps = {name: getattr(high, name) - getattr(low, name) for name in moved}
        stretch = own._STEP / max(abs(steps[name] / here[name]) for name in moved)
        for side in stretch, -stretch:
            there = {name: here[name] + side * steps[name] for name in moved}
            parts.append((own._with(**there), np.divide(own.c, 2 * side)))
    return parts


def kernel_change(system: System, low: System, high: System) -> list[tuple[System, float]] | None:
    """`System._kernel_change`, for one that is given its terms as `exchanges`."""
    terms, lower, higher = (own._given.get("exchanges", ()) for own in (system, low, high))
    for other in low, high:
        same = other._given | {"exchanges": terms} == system._given
        if not (type(other) is type(system) and same and len(lower) == len(higher) == len(terms)):
            return None
    parts: list[tuple[Term, Any]] = []
    for own, one, two, acts in zip(terms, lower, higher, interaction.acting(terms), strict=True):
        if one != two:
            # The grid knows nothing of a term that is switched off.
            if not acts or (found := _weighted(own, one, two)) is None:
                return None
            parts += found
    changes: list[tuple[System, float]] = []
    for first in range(0, len(parts), interaction.MAX_EXCHANGES):
        some = parts[first : first + interaction.MAX_EXCHANGES]
        size = max(float(np.abs(c).max()) for _, c in some)
        change = system.replace(exchanges=[term._with(c=c / size) for term, c in some])
        changes.append((change, size * (change.c or 0.0)))
    return changes
