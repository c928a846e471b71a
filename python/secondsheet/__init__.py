"""Bethe-Salpeter and scattering equations at complex energy, on both Riemann sheets."""

from . import _core
from ._errors import AccuracyWarning, InaccessibleError
from ._estimate import Estimate

__version__: str = _core.version

__all__ = [
    "AccuracyWarning",
    "Estimate",
    "InaccessibleError",
]
