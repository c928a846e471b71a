"""The search for poles over several sheets of coupled channels, each in a plane of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..._equation.options import Settings
from ..._equation.plane import Sheet
from ..._poles.results import Exclusion, Poles, Rectangle
from ..._poles.search import checked_window, find_poles
from .wave import ChannelWave


def _scaled(rectangle: Rectangle, factor: float) -> Rectangle:
    (left, right), (low, high) = rectangle
    return (factor * left, factor * right), (factor * low, factor * high)


def find_on_sheets(
    wave_for: Callable[[Sheet], ChannelWave],
    first_two: tuple[Sheet, Sheet],
    sheets: Sequence[Sheet],
    window: object,
    settings: Settings,
) -> Poles:
    """`wave_for` makes a sheet the second of a wave. The `first_two` are those of one wave."""
    searches: list[tuple[Sheet, int | None]] = [(own, 2) for own in sheets if own not in first_two]
    if sides := [side for side, own in enumerate(first_two, 1) if own in sheets]:
        searches.insert(0, (first_two[1], sides[0] if len(sides) == 1 else None))
    results, excluded, shares = [], list[Exclusion](), []
    for sheet, side in searches:
        wave = wave_for(sheet)
        unit = wave.view.unit
        own = None if window is None else _scaled(checked_window(window), 1 / unit)
        found = find_poles([wave], own, side, settings)
        results.append(replace(found, window=_scaled(found.window, unit)))
        shares += [found.searched or 0.0] * (1 if side else 2)
        excluded += [
            replace(part, sheet=wave.view.named(part.sheet), sqrt_t=_scaled(part.sqrt_t, unit))
            for part in found.excluded
            if part.sqrt_t
        ]
    return Poles(
        tuple(pole for found in results for pole in found),
        results[0].window,
        sum(found.expected for found in results),
        all(found.complete for found in results),
        tuple(excluded),
        float(np.mean(shares)),
        _named=results[0]._named,
    )
