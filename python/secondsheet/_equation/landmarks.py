"""The masses from which a wave's thresholds and cuts follow."""

import math
from dataclasses import dataclass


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

    @property
    def lightest(self) -> float:
        """The least real part of an exchanged mass; infinite for an entire kernel."""
        return min((mass.real for mass in self.exchanged), default=math.inf)

    @property
    def range(self) -> float:
        """The least momentum over which the kernel changes."""
        return min(self.lightest, self.width)

    @property
    def asymmetry(self) -> float:
        """Half the difference of the two lightest masses."""
        return abs(self.poles[0][0].real - self.poles[1][0].real) / 2
