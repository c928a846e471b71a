"""What a quark's fit by poles does to the results of its mesons."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import warn_accuracy
from ..._base.estimate import Estimate
from ..._equation.evaluate import checked
from ..._equation.options import Settings
from ..._poles.results import Poles

_REMEDY = "use the Quark itself, fit more poles, or take the fit as your model with .detached()"


def _for_comparison(settings: Settings, misfit: float) -> Settings:
    """How to solve for the original quarks, to learn how far off the fitted ones are."""
    rtol = max(settings.rtol, min(0.01 * misfit, 1e-4))
    return Settings(rtol, False, settings.threads, True, None, 0, 0)


def _covering(found: Estimate, original: Estimate | None) -> Estimate:
    """With errors that reach to the `original` result. They are infinite where there is none."""
    miss = np.inf if original is None else np.abs(found.value - original.value) + original.error
    error = found.error + np.nan_to_num(miss, nan=np.inf, posinf=np.inf)
    return Estimate(found.value, error, found.converged, found.reason)


def misfit_of(mesons: Sequence[Any]) -> float:
    """The largest among their quarks, which is 0 without a fit."""
    return float(max(own._misfit for own in mesons))


def with_misfit(
    mesons: Sequence[Any], solve: Callable[..., Estimate], settings: Settings
) -> Estimate:
    """`solve(*mesons, settings)`, with errors that reach to the result for the original quarks."""
    found = solve(*mesons, settings)
    if not (misfit := misfit_of(mesons)):
        return found
    originals = [own._original for own in mesons]
    rough = _for_comparison(settings, misfit)
    return _covering(found, solve(*originals, rough) if all(originals) else None)


def checked_with(misfit: float, estimate: Estimate, rtol: float) -> Estimate:
    """`checked`, with a warning that names the fit if there is one."""
    if not misfit:
        return checked(estimate, rtol)
    if np.any(missed := ~estimate.converged & ~np.isnan(estimate.error)):
        unknown = np.isinf(estimate.error).any()
        warn_accuracy(
            f"{missed.sum()} of {missed.size} values missed rtol={rtol:g}, as their errors include "
            f"the effect of a quark's fit that is off by up to {misfit:.1e}"
            + ", which is unknown where the original quark cannot be solved" * bool(unknown)
            + f"; {_REMEDY}"
        )
    return estimate


def warn_of_fit(misfit: float) -> None:
    """For results whose errors cannot cover a fit, which may add or remove whole states."""
    if misfit:
        warn_accuracy(
            f"these results are for a quark's fit that is off by up to {misfit:.1e}, which their "
            f"errors leave out; {_REMEDY}"
        )


def doubted(misfit: float, poles: Poles) -> Poles:
    """The poles, of which none counts as converged if a quark was fitted."""
    warn_of_fit(misfit)
    if not misfit:
        return poles
    return replace(poles, _found=tuple(replace(pole, converged=False) for pole in poles))
