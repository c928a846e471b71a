"""The coupled Dyson-Schwinger equations of both scalars, with tree-level vertices."""

from ._critical import critical_coupling
from ._fit import PoleFit, fit_poles
from ._solution import NoSolutionError, Solution, solve

__all__ = ["NoSolutionError", "PoleFit", "Solution", "critical_coupling", "fit_poles", "solve"]
