"""A fit, from the user's arguments to its result."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .._base.arguments import integer
from .._base.errors import InaccessibleError, warn_accuracy
from .._base.progress import activity
from .._equation.options import settle
from .._equation.system import System
from . import numbers, wave_series
from .comparison import Comparison
from .covariance import Covariance
from .datum import Datum
from .minimum import Search
from .parameters import Parameters, Trial
from .phases import Phases, read_phases
from .result import Fit
from .series import Series

INTERRUPTED = "the fit was interrupted; this is the best model so far"
_PATIENCE = 40
"""After so many models, a fit that is going badly tries another way first."""
_NOISY = 0.3
"""Of a datum's error: a numerical one that is too large beside it."""


def _listed(data: Iterable[Any]) -> list[Phases | Datum]:
    found: list[Phases | Datum] = []
    for item in data:
        if isinstance(item, list | tuple):
            found += _listed(item)
        else:
            found.append(item if isinstance(item, Phases | Datum) else read_phases(item))
    return found


def _series(data: list[Phases | Datum], model: System) -> list[Series]:
    series: list[Series] = []
    for item in data:
        series += (
            wave_series.series_of(item, model)
            if isinstance(item, Phases)
            else [numbers.series_of(item, model)]
        )
    return series


def _minimised(search: Search, most: int) -> list[str]:
    """Why it has not converged, if it has not."""
    try:
        search.run(min(most, _PATIENCE))
        cut_short = search.evaluations >= _PATIENCE
        search.retry_unfolded(most)
        if cut_short and not search.has_converged:
            search.run(most)
    except KeyboardInterrupt:
        return [INTERRUPTED]
    if search.has_converged:
        return []
    if search.evaluations >= most:
        return [f"the fit has not converged after {most} models; raise max_evaluations"]
    why = (
        f"the last one out of reach was so because {search.rejected}"
        if search.rejected
        else "try other starting values, or lower rtol"
    )
    return [f"the fit has not converged, as no nearby model is better; {why}"]


def _notes(best: Comparison, covariance: Covariance) -> list[str]:
    notes = [
        note for own, one in zip(best.series, best.readings, strict=True) for note in own.notes(one)
    ]
    parameters, point = best.trial.parameters, best.trial.point
    names = np.array(parameters.free)
    errors = np.sqrt(np.diagonal(covariance.matrix()))
    if (loose := covariance.unseen | (np.isfinite(errors) & (errors > covariance.sizes))).any():
        notes.append(f"the data do not determine {', '.join(names[loose])}; fix some, or add data")
    elif np.isinf(errors).any():
        notes.append("with no errors and no more data than parameters, the errors cannot be told")
    room = np.minimum(point - parameters.low, parameters.high - point)
    if (held := room < np.minimum(1e-3 * covariance.sizes, 0.1 * errors)).any():
        notes.append(f"a bound holds {', '.join(names[held])}; the errors are those without it")
    given = ~np.isnan(np.concatenate([own.uncertainties for own in best.series]))
    if np.any(best.noise[given] > _NOISY):
        notes.append("a numerical error is not small beside that of its datum; lower rtol")
    return notes


def fit(
    build: Callable[..., Any] | System,
    parameters: Mapping[str, float | None] | Iterable[str],
    *data: Any,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    fixed: Iterable[str] = (),
    max_evaluations: int = 200,
    rtol: float = 1e-4,
    threads: int | None = None,
) -> Fit:
    """Find the parameters of a model that give the least χ².

    A trial model that cannot be built or solved is a rejected step. Ctrl-C ends the fit, and gives
    the best model so far. A phase that is about 180° from the model's is compared modulo 180°,
    with a warning.

    Parameters
    ----------
    build
        A function that takes the parameters as keywords and returns a system. Or a system, whose
        parameters are named as in a scan; `"cutoff_2,cutoff_3"` ties two of them.
    parameters
        The starting value of each, by name. For a system, a list of names starts from its own.
    data
        Tables of phase shifts, as `read_phases` takes or gives them, and any number of `Datum`.
    bounds
        The least and the largest value of some parameters. Either may be None.
    fixed
        The names of those that keep their starting values.
    max_evaluations
        How many models to try at most.
    rtol
        The relative tolerance of each solve.
    threads
        How many threads share the energies of a wave; all cores by default.

    Returns
    -------
    A `Fit`.

    Raises
    ------
    InaccessibleError
        If the model at the start is out of reach.

    Examples
    --------
    >>> phases = {"k": [0.1, 0.3, 0.6], "S": [7.96, 20.29, 26.44]}
    >>> found = fit(lambda c: Model(beta=4, c=c), {"c": 2}, phases)
    >>> print(f"{found.values['c']:.2f}")
    2.96
    """
    settings = settle({"rtol": rtol, "threads": threads})
    most = integer("max_evaluations", max_evaluations, 1, 1_000_000)
    own = Parameters(build, parameters, bounds, fixed)
    if not (listed := _listed(data)):
        raise TypeError("data is missing; give a table of phase shifts, or a Datum")
    start = Trial(own, own.start, rough=True)
    with activity("fitting"):
        try:
            search = Search(Comparison.of(start, _series(listed, start.model), settings))
        except InaccessibleError as error:
            raise InaccessibleError(f"at the starting parameters, {error}") from None
        failures = _minimised(search, most)
    best = search.best
    weighted = not any(np.isnan(series.uncertainties).any() for series in best.series)
    variance = 1.0 if weighted else best.chi2 / best.dof if best.dof > 0 else math.inf
    covariance = Covariance(best.jacobian, own.sizes(best.trial.point), variance)
    values, free = own.values(best.trial.point), [list(own.given).index(name) for name in own.free]
    matrix = np.zeros((len(values),) * 2)
    matrix[np.ix_(free, free)] = covariance.matrix()
    notes = *failures, *_notes(best, covariance)
    for note in notes:
        warn_accuracy(note)
    return Fit(
        values,
        dict(zip(values, np.sqrt(np.diagonal(matrix)).tolist(), strict=True)),
        matrix,
        best.chi2,
        best.dof,
        best.trial.model,
        not failures,
        notes,
        search.evaluations,
        _best=best,
        _covariance=covariance,
    )
