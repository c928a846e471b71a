"""Schlessinger's fraction or SciPy's AAA, by name."""

import warnings
from typing import Any, Protocol

from ._arguments import ComplexArray
from ._errors import warn_accuracy
from ._samples import checked_samples
from ._schlessinger import DEFAULT_RTOL, Schlessinger

FITS = ("schlessinger", "aaa")


class RationalFit(Protocol):
    """What the two have in common."""

    def __call__(self, z: Any, /) -> Any: ...
    def poles(self) -> ComplexArray: ...
    def residues(self) -> ComplexArray: ...
    def roots(self) -> ComplexArray: ...


def rational_fit(fit: str, z: Any, f: Any, *, rtol: float | None, symmetric: bool) -> RationalFit:
    """One of `FITS`. AAA gets the same checks of its samples, since it drops NaN silently."""
    if fit == "schlessinger":
        return Schlessinger(z, f, rtol=rtol, symmetric=symmetric)
    from scipy.interpolate import AAA

    samples = checked_samples(z, f, symmetric=symmetric)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result: RationalFit = AAA(samples.z, samples.f, rtol=DEFAULT_RTOL if rtol is None else rtol)
    # Its other warnings only count the spurious pairs that it has removed.
    if any("failed to converge" in str(warning.message) for warning in caught):
        warn_accuracy("AAA does not reach rtol with 100 terms; raise rtol to the data's accuracy")
    return result
