"""A dressed propagator as a sum of poles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._base import arguments as _arguments
from .._base.arguments import RealArray
from .._systems.propagator import Propagator
from ._solution import MAX_P_SQUARED, Solution

_MAX_COUNT = 12


@dataclass(frozen=True)
class PoleFit:
    """A sum of poles that stands for the constituent's propagator D.

    Attributes
    ----------
    propagator
        The sum, as `Model(propagators=...)` takes it. Its first pole is the particle.
    error
        Its largest relative deviation from D at real p², from the particle's pole upwards.
    """

    __module__ = "secondsheet.propagators"

    propagator: Propagator
    error: float


def fit_poles(solution: Solution, *, count: int = 4) -> PoleFit:
    """Fit the constituent's propagator with up to `count` real poles.

    The particle's mass and residue are kept. The other poles stand for the continuum, and are
    fitted in the relative deviation. Those that do not improve the fit are left out.

    Parameters
    ----------
    solution
        The result of `propagators.solve`.
    count
        How many.

    Returns
    -------
    A `PoleFit`.

    Examples
    --------
    >>> solution = propagators.solve(beta=1.5, c=0.1)
    >>> propagators.fit_poles(solution, count=4).error < 0.01
    True
    """
    from scipy.optimize import least_squares

    if not isinstance(solution, Solution):
        raise TypeError(f"solution must come from propagators.solve, not {type(solution).__name__}")
    count = _arguments.integer("count", count, 1, _MAX_COUNT)
    pole = solution.pole(rtol=1e-7)
    mass_squared, residue = pole.value
    # Every third sample is fitted, and all of them measure the error.
    offsets = np.geomspace(0.02 * mass_squared, MAX_P_SQUARED * solution.mass**2, 361)
    exact = solution.propagator(offsets - mass_squared, rtol=1e-6)[:, 0]
    values = exact.value.real
    remainder = 1 - residue / (offsets * values)

    def project(log_gaps: RealArray, step: int) -> tuple[RealArray, RealArray]:
        basis = 1 / (values[:, None] * (offsets[:, None] + np.exp(log_gaps)))
        weights = np.linalg.lstsq(basis[::3], remainder[::3], rcond=None)[0]
        return weights, (basis @ weights - remainder)[::step]

    def misfit(log_gaps: RealArray, scale: float) -> RealArray:
        return project(log_gaps, 3)[1] / scale

    # The continuum begins no lower than m + μ, or than 3m if the exchanged particle decays.
    start = np.log(min(solution.beta, solution.mass) * np.sqrt(mass_squared))
    bounds = start, np.log(9e5 * mass_squared)
    best, weights, error = np.empty(0), np.empty(0), np.abs(remainder).max()
    floor = np.max(exact.error / np.abs(values))
    for size in range(1, count):
        guess = start + 1 + np.linspace(0, 8, size) * size / (size + 2)
        if size > 2 and best.size == size - 1:
            guess = np.interp(np.linspace(0, 1, size), np.linspace(0, 1, best.size), best)
        trial = least_squares(
            misfit,
            np.clip(guess, *bounds),
            bounds=bounds,
            args=(max(error, floor),),
            max_nfev=60,
        ).x
        fitted, deviation = project(np.sort(trial), 1)
        if np.abs(deviation).max() < 0.9 * error and error > floor and np.abs(fitted).max() < 1e3:
            best, weights, error = np.sort(trial), fitted, np.abs(deviation).max()
    propagator = Propagator(mass_squared + np.r_[0, np.exp(best)], np.r_[residue, weights])
    # The margin covers a maximum that falls between two samples.
    return PoleFit(propagator, float(1.05 * error + floor + pole.error[1] / residue))
