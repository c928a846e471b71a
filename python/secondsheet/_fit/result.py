"""What a fit gives."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from .._base.arguments import RealArray, integer
from .._base.error_text import format_with_error
from .._base.estimate import Estimate
from .._base.progress import progress
from .._base.tables import Row, Table, Tabular, aligned
from .._equation.options import Options, settle
from .._poles.results import Pole
from .._poles.trajectory import mass_nearby
from .._systems.files import save_model
from .comparison import Comparison
from .covariance import Covariance
from .prediction import Optimum, Prediction, predict
from .wave_series import WaveSeries


class Panel(NamedTuple):
    """All that is drawn of one column."""

    name: str
    axis: str
    is_angle: bool
    energies: RealArray
    measured: RealArray
    errors: RealArray
    residuals: RealArray
    """The data less the model."""
    grid: RealArray
    curve: RealArray
    band: RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabular):
    """The result of `fit`. It prints as a table of the parameters.

    Attributes
    ----------
    values, errors
        Dictionaries of all parameters and their standard deviations. That of a fixed one is 0, and
        that of one which the data do not determine is infinite.
    covariance
        A matrix, in the order of `values`. If any datum has no error, it is scaled so that χ² would
        equal `dof`.
    chi2, dof
        χ², and the number of data less that of the free parameters. A datum with no error counts
        with an error of 1, which for an angle is 1°.
    model
        The fitted model.
    converged
        Whether χ² has reached its minimum.
    notes
        The texts of the warnings that the fit gave.
    evaluations
        How many models were compared with the data.
    """

    __module__ = "secondsheet"

    values: dict[str, float]
    errors: dict[str, float]
    covariance: RealArray
    chi2: float
    dof: int
    model: Any
    converged: bool
    notes: tuple[str, ...]
    evaluations: int
    _best: Comparison = field(kw_only=True)
    _covariance: Covariance = field(kw_only=True)

    def _rows(self) -> list[Row]:
        return [
            {"parameter": name, "value": Estimate(own, self.errors[name])}
            for name, own in self.values.items()
        ]

    def _caption(self) -> str:
        verdict = "" if self.converged else ", not converged"
        return f"χ² = {self.chi2:.6g} for {self.dof} degrees of freedom{verdict}"

    def _text(self, name: str) -> str:
        value, error = self.values[name], self.errors[name]
        if name not in self._best.trial.parameters.free:
            return f"{value:.12g} (fixed)"
        if error == math.inf:
            return f"{value:.6g} (not determined)"
        return (
            format_with_error(value, error) if error < abs(value) else f"{value:.3g} ± {error:.1e}"
        )

    def __repr__(self) -> str:
        table = aligned(
            [("parameter", "value"), *((name, self._text(name)) for name in self.values)]
        )
        return "\n".join([table, self._caption(), *self.notes])

    def residuals(self) -> Table:
        """Each datum beside the model.

        Returns
        -------
        A `Table`. Its `model` has the numerical error, and its `residual` is the model less the
        datum, over the datum's error.

        Examples
        --------
        >>> found = fit(lambda c: Model(beta=4, c=c), {"c": 2}, {"k": [0.2, 0.4], "S": [15, 24]})
        >>> found.residuals()["measured"]
        [15.0, 24.0]
        """
        rows, residuals = [], iter(self._best.residuals.tolist())
        for series, reading in zip(self._best.series, self._best.readings, strict=True):
            for i, error in enumerate(series.uncertainties.tolist()):
                rows.append(
                    {
                        "quantity": series.names[i],
                        "energy": series.energies[i],
                        "measured": float(series.measured[i]),
                        "error": None if math.isnan(error) else error,
                        "model": Estimate(reading.values[i], reading.errors[i]),
                        "residual": next(residuals),
                    }
                )
        return Table(rows)

    def predict(
        self, observable: Callable[[Any], Any] | Pole, **options: Unpack[Options]
    ) -> Prediction:
        """An observable of the fitted model, with the uncertainty that the data leave in it.

        It is solved for twice for each free parameter.

        Parameters
        ----------
        observable
            A function that takes a model and returns numbers or an `Estimate`. Or a `Pole` of the
            fitted `model`, which stands for its M - iΓ/2 in the model's units.
        options
            For a `Pole`: `rtol`, and the other common `Options`.

        Returns
        -------
        A `Prediction`.

        Examples
        --------
        >>> data = {"k": [0.2, 0.4], "S": [15, 24], "S_error": [1, 1]}
        >>> found = fit(lambda c: Model(beta=4, c=c), {"c": 2}, data)
        >>> length = found.predict(lambda model: model.scattering_length())
        >>> print(f"{length.value:.2f} {length.uncertainty:.2f}")
        -1.42 0.06
        """
        if isinstance(observable, Pole):
            place = self.model._place_of(observable)
            observable = mass_nearby(self.model, observable, settle(options), place)
        elif options or not callable(observable):
            raise TypeError(
                "observable must be a Pole, or a function of a model that sets its own options"
            )
        best, own = self._best, self._best.trial.parameters

        def curvature(step: RealArray) -> RealArray:
            misses = best.moved_to(best.trial.point + step).residuals - best.residuals
            return misses - best.jacobian @ step

        optimum = Optimum(self.model, best.trial.point, own.low, own.high, own.model, curvature)
        return predict(observable, optimum, self._covariance)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fitted model as a file for `load_model`, with this table as a comment.

        Parameters
        ----------
        path
            The file, which is replaced if it exists.

        Returns
        -------
        None.

        Examples
        --------
        >>> found = fit(lambda c: Model(beta=4, c=c), {"c": 2}, {"k": [0.2, 0.4], "S": [15, 24]})
        >>> found.save("fitted.toml")
        >>> load_model("fitted.toml") == found.model
        True
        """
        save_model(self.model, path, comment=repr(self))

    def _panels(self, points: int) -> list[Panel]:
        best, panels = self._best, []
        pairs = [
            (own, one)
            for own, one in zip(best.series, best.readings, strict=True)
            if isinstance(own, WaveSeries)
        ]
        for series, reading in progress(pairs, "drawing"):
            energies, shifts = np.array(series.energies), series.branches(reading)
            # Phases change as a root of the energy near threshold.
            grid = energies.min() + np.ptp(energies) * np.linspace(0, 1, points) ** 1.5
            fine = series.along(
                np.unique(np.r_[grid, energies] if len(set(energies)) <= points // 2 else grid)
            )
            settings = replace(best.settings, rtol=max(best.settings.rtol, 1e-3))
            curves = fine.completed(best.trial, settings, fine.read(best.trial, settings, None))
            bands = self._covariance.deviations(curves.slopes)
            for number, (column, _) in enumerate(series.columns):
                own, along = series.column_of == number, fine.column_of == number
                measured = (series.measured + shifts)[own]
                panels.append(
                    Panel(
                        column.name,
                        series.table._axis.name,
                        column.quantity.kind != "eta",
                        energies[own],
                        measured,
                        series.uncertainties[own],
                        measured - reading.values[own],
                        np.array(fine.energies)[along],
                        curves.values[along],
                        bands[along],
                    )
                )
        return panels

    def plot(self, figure: Any = None, *, points: int = 30) -> Any:
        """Draw each column of the tables: its data, the curve with its band, and the residuals.

        The band is one standard deviation wide on either side.

        Parameters
        ----------
        figure
            A matplotlib Figure to draw into; a new one by default.
        points
            About how many energies each curve is solved at.

        Returns
        -------
        The Figure.

        Examples
        --------
        >>> found = fit(lambda c: Model(beta=4, c=c), {"c": 2}, {"k": [0.2, 0.4], "S": [15, 24]})
        >>> len(found.plot().axes)
        2
        """
        from ..plots._fits import draw_fit

        panels = self._panels(integer("points", points, 2, 1000))
        if not panels:
            raise ValueError("this fit has no table to draw; residuals() lists its single numbers")
        return draw_fit(panels, figure)
