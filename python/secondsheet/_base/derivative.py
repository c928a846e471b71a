"""The derivative of a smooth function that is known with errors."""

import numpy as np

from .estimate import Estimate

OFFSETS = np.arange(-4, 5)
"""Where `derivative` wants its samples, in steps."""

# Central differences of order 8 and 6, at offsets 1 to 4.
_STENCILS = np.array([[4 / 5, -1 / 5, 4 / 105, -1 / 280], [3 / 4, -3 / 20, 1 / 60, 0]])


def derivative(samples: Estimate, step: float) -> tuple[complex, float]:
    """The derivative at the middle sample, and its error."""
    slope, rougher = _STENCILS @ (samples.value[5:] - samples.value[3::-1]) / step
    noise = np.abs(_STENCILS[0]) @ (samples.error[5:] + samples.error[3::-1]) / step
    return complex(slope), float(abs(slope - rougher) + noise)
