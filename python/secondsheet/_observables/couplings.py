"""The couplings at which states become bound."""

from dataclasses import replace

import numpy as np

from .._base.arguments import flag, integer
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate
from .._equation.options import MAX_COUNT, Settings
from .._equation.wave import Wave


def _at_threshold(wave: Wave, count: int, settings: Settings) -> Estimate:
    return evaluate(wave, Observable.inverse_eigenvalues, 1j, settings, count=count)


def _positive(wave: Wave, count: int, settings: Settings) -> Estimate:
    """The first `count` of the inverse eigenvalues that are real and not negative."""
    size, rough = count, replace(settings, rtol=max(settings.rtol, 1e-3))
    for stage in rough, settings:
        while True:
            found = _at_threshold(wave, size, stage)
            negative_or_complex = (found.value.real < 0) | (np.abs(found.value.imag) > found.error)
            negative_or_complex |= np.arange(size) >= wave.eigenvalue_count
            places = np.flatnonzero(~negative_or_complex)[:count]
            if len(places) == count:
                break
            if size == MAX_COUNT:
                raise ValueError(
                    f"only {len(places)} of the first {MAX_COUNT} critical couplings are "
                    f"attractive, not count={count}; lower count, or strengthen the attraction"
                )
            size = min(2 * size + 1, MAX_COUNT)
        size = int(places[-1]) + 1
    return found[places]


def critical_couplings(
    wave: Wave, count: object, attractive: object, settings: Settings
) -> Estimate:
    """1/λᵢ at threshold; real if all are."""
    if any(all(mass.imag for mass in own) for own in wave.landmarks.poles):
        raise ValueError(
            "a propagator has no real pole, so the model has no two-particle threshold; "
            "use inverse_eigenvalues at the energy that you want"
        )
    find = _positive if flag("attractive", attractive) else _at_threshold
    found = checked(
        find(wave, wave.checked_count("count", integer("count", count, 1, MAX_COUNT)), settings),
        settings.rtol,
    )
    if np.any(np.abs(found.value.imag) > found.error):
        return found
    return Estimate(found.value.real, found.error, found.converged, found.reason)


def binding_side(wave: Wave, settings: Settings) -> Wave:
    """The wave facing its negative `c` if a negative one can bind, and else as it is."""
    facing = wave.facing_coupling()
    if facing.direction == wave.direction:
        return wave
    rough = Settings(1e-2, False, settings.threads, True, None, 0, 0)
    (first,) = _at_threshold(facing, 1, rough)
    value, error = complex(first.value), float(first.error)
    return facing if value.real < -error and abs(value.imag) <= error else wave
