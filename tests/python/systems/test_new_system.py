"""A system that the package does not know gets all that its own systems have."""

import math
import re
from dataclasses import dataclass
from typing import ClassVar

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest

import secondsheet as ss
from secondsheet import plots
from secondsheet._equation.evaluate import Observable
from secondsheet._equation.landmarks import Landmarks
from secondsheet._equation.wave import Wave
from secondsheet._systems.common import Solvable
from secondsheet.plots._canvas import NUMBERS

matplotlib.use("agg")


@dataclass(frozen=True)
class SeparableWave(Wave):
    """Yamaguchi's force has λ = (b/(b + κ))², which is followed here by ever smaller ones."""

    no_residue: ClassVar = "this force has no partial wave"
    signs = ()

    def solve_points(self, core, request, sqrt_t, *_):
        assert request.observable == Observable.inverse_eigenvalues
        kappa = np.sqrt(1 + (sqrt_t + 1e-100) ** 2) * (1 if request.sheet == 1 else -1)
        values = (1 + kappa / self.landmarks.lightest) ** 2 * 100.0 ** np.arange(request.count)
        return values, 1e-15 * np.abs(values), {}

    def plane(self):
        plane = super().plane()
        plane.diverges_at_cut = False
        return plane


class Separable(Solvable):
    _LABELS: ClassVar = {}
    _PARAMETERS = re.compile("b")
    _PARAMETER_NAMES = "b"
    unit = 1.0

    def __init__(self, b, c):
        vars(self)["_given"] = {"b": b, "c": c}

    @property
    def c(self):
        return self._given["c"]

    def replace(self, **changes):
        return Separable(**self._given | changes)

    def _wave(self):
        marks = Landmarks(((1.0,), (1.0,)), (1.0, 1.0), (self._given["b"],), math.inf)
        return SeparableWave(None, marks, self.c, 0)

    def _value_of(self, name):
        return self._given[name]

    def _table(self):
        return {"system": "separable", **self._given}

    def _key(self):
        return tuple(self._given.values())


def exact(b, c):
    return 1j * np.sqrt(1 - (b * (np.sqrt(c) - 1)) ** 2)


def test_eigenvalues():
    assert Separable(2, 1.5).inverse_eigenvalues(0.6j, 2).value == pytest.approx([1.96, 196])
    assert Separable(2, 1.5).eigenvalue_curves([0.8j, 0.6j]).value[:, 0] == pytest.approx(
        [1.69, 1.96]
    )


@pytest.mark.parametrize(("c", "kind"), [(1.5, "bound"), (0.7, "virtual")])
def test_poles(c, kind):
    (pole,) = poles = Separable(2, c).poles()
    assert poles.complete
    assert (pole.kind, pole.sqrt_t) == (kind, pytest.approx(exact(2, c)))


def test_trajectories_and_their_plot():
    model, couplings = Separable(2, 1.5), np.array([1.2, 0.8])
    (pole,) = model.poles()
    assert model.trajectory(pole, b=[3])[0].sqrt_t == pytest.approx(exact(3, 1.5))
    drawn = NUMBERS[plots.trajectory(model.trajectory(pole, c=couplings))]
    assert drawn["sheet 1"]["sqrt_t"] + drawn["sheet 2"]["sqrt_t"] == pytest.approx(
        exact(2, couplings)
    )
    (lines,) = NUMBERS[plots.eigenvalues(model, imag=[0.6, 0.8], count=1)].values()
    assert lines["values"].value.ravel() == pytest.approx([1.96, 1.69])
    matplotlib.pyplot.close("all")


def test_scans():
    b, c = np.array([1.5, 2]), np.array([1.2, 1.5])
    data = ss.scan(Separable(2, 1.5), "poles", b=b, c=c)
    np.testing.assert_allclose(data.value[..., 0], exact(b[:, np.newaxis], c))
