"""The masses from which a wave's thresholds and cuts follow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

_HEIGHT, _SHIFT = 0.95, 0.5
"""In cutoffs: how far the core lets a path climb to a form factor's pole, or that pole move."""


@dataclass(frozen=True)
class Landmarks:
    """The masses and scales that put a system's thresholds and cuts in place, in units of m."""

    poles: tuple[tuple[complex, ...], tuple[complex, ...]]
    """The masses of each propagator's poles, by increasing real part."""
    particles: tuple[float, float]
    """The masses of the two that scatter."""
    exchanged: tuple[complex, ...]
    """The kernel is singular at l² = -mass² for each of these."""
    width: float
    """The range of l over which the kernel changes for any other reason; it may be infinite."""
    crossed: float | None = None
    """The mass of the lightest crossed exchange."""
    least_transfer: float | None = None
    """The least mass that can be exchanged on shell, if no single exchange of `lightest` can."""
    form_factor: float = math.inf
    """The least cutoff of a separable term. It is singular on shell like twice that mass."""
    top: float = math.inf
    """The Im √t at which a path meets the pole of that form factor."""
    singular_within: float = 0.0
    """The |√t| below which it does so too, between unequal masses."""
    bare_masses: tuple[float, ...] = ()

    def with_separable(
        self, cutoff: float, bare_masses: Iterable[float], pairs: Iterable[Iterable[float]]
    ) -> Self:
        """With separable terms of this least `cutoff`, in channels of these masses."""
        if cutoff == math.inf:
            return self
        top, within = math.inf, 0.0
        for light, heavy in map(sorted, pairs):
            energy, reach = light + _HEIGHT * cutoff, light + _SHIFT * cutoff
            top = min(top, (energy + math.sqrt(energy**2 + heavy**2 - light**2)) / 2)
            within = max(within, (math.sqrt(reach**2 + (heavy**2 - light**2)) - reach) / 2)
        return replace(
            self,
            form_factor=cutoff,
            top=top,
            singular_within=within * (within > 1e-12),
            bare_masses=tuple(bare_masses),
        )

    @property
    def lightest(self) -> float:
        """The least real part of an exchanged mass; infinite for an entire kernel."""
        return min([2 * self.form_factor, *(mass.real for mass in self.exchanged)])

    @property
    def range(self) -> float:
        """The least momentum over which the kernel changes."""
        return min(self.lightest, self.width)

    @property
    def asymmetry(self) -> float:
        """Half the difference of the two lightest masses."""
        return abs(self.poles[0][0].real - self.poles[1][0].real) / 2
