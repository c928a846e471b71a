"""Schlessinger's fraction or SciPy's AAA, by name."""

from typing import Any

from .aaa import ScaledAAA
from .samples import DEFAULT_RTOL, checked_samples
from .schlessinger import Schlessinger

FITS = ("schlessinger", "aaa")
RationalFit = Schlessinger | ScaledAAA


def rational_fit(
    fit: str, z: Any, f: Any, *, rtol: float | None, symmetric: bool, noise: Any = None
) -> RationalFit:
    """One of `FITS`. AAA gets the same checks of its samples, since it drops NaN silently."""
    if fit == "schlessinger":
        return Schlessinger(z, f, rtol=rtol, noise=noise, symmetric=symmetric)
    rtol = DEFAULT_RTOL if rtol is None else rtol
    samples = checked_samples(z, f, rtol=rtol, noise=noise, symmetric=symmetric)
    return ScaledAAA(samples, rtol if samples.noise is None else DEFAULT_RTOL)
