"""The search for the least χ², by SciPy's trust region."""

import contextlib
from dataclasses import replace

import numpy as np

from .._base.arguments import RealArray
from .._base.errors import InaccessibleError
from .._base.progress import announce
from .comparison import Comparison

_LINEAR = 0.25
"""In a parameter's size. The search runs in asinh(p / this), which is ln p for all but small p.

That straightens the valleys of χ² along which a product of parameters stays the same, and halves
the steps of bench/fits.py."""
_FIRST_STEP = 0.2
"""The longest that the first step can be, in those variables."""
_SETTLED = 1e-4
"""In χ² for each degree of freedom: a gain that moves no value by more than 1% of its error."""
_NEARLY = 300
"""Times that: what is enough where the steps hardly gain any more."""
_SLOW = 0.2
"""Steps hardly gain if each leaves this share of the last one's gain still to be had."""
_WITHIN_ERRORS = 1e-6
"""Of the χ² of the numerical errors, which are seldom reached: a gain that means nothing."""
_LEAST_STEP = 1e-7
_ROUNDS = 3


class _Settled(Exception):
    """No step would gain anything that matters."""


class Search:
    """It always holds the best model so far."""

    def __init__(self, start: Comparison) -> None:
        self._parameters, self.best = start.trial.parameters, start.completed()
        self._start = self.best
        self._sizes = self._parameters.sizes(start.trial.point)
        self.evaluations, self.rejected, self._last_gain = 1, "", np.inf

    def _try(self, point: RealArray, rough: bool) -> Comparison:
        self.evaluations += 1
        return self.best.moved_to(point, rough)

    def _residuals(self, point: RealArray) -> RealArray:
        own, same = self._parameters, np.abs(point - self.best.trial.point) < 1e-9 * self._sizes
        if same.all():
            return self.best.residuals
        point = np.clip(point, own.low, own.high)
        try:
            found = self._try(point, self.best.trial.rough)
            # Only a better model is accepted, and needs all its derivatives.
            if found.chi2 < self.best.chi2:
                self.best = found.completed()
        except (InaccessibleError, ValueError) as error:
            self.rejected = str(error)
            return np.full(len(self.best.weights), np.inf)
        announce(f"χ² = {self.best.chi2:.6g} after {self.evaluations} models")
        return found.residuals

    def _full_step(self) -> tuple[RealArray, float]:
        """The best one within the bounds, in the parameters' sizes, and what it would gain."""
        from scipy.optimize import lsq_linear

        best, own = self.best, self._parameters
        jacobian = best.jacobian * self._sizes
        low, high = ((end - best.trial.point) / self._sizes for end in (own.low, own.high))
        # A little damping leaves out the directions that the data do not see.
        damping = 1e-6 * (np.abs(jacobian).max() or 1) * np.eye(len(self._sizes))
        aim = np.r_[-best.residuals, np.zeros(len(damping))]
        step = lsq_linear(np.vstack([jacobian, damping]), aim, (low, high), method="bvls").x
        return step, float(best.chi2 - np.sum((best.residuals + jacobian @ step) ** 2))

    def _gain(self) -> float:
        """That of a full step, over the least gain that matters."""
        best, (step, gain) = self.best, self._full_step()
        enough = _SETTLED * best.chi2 / max(best.dof, 1) + _WITHIN_ERRORS * np.sum(best.noise**2)
        return float(gain / (enough + 1e-300)) if np.abs(step).max() > 1e-10 else 0.0

    @property
    def has_converged(self) -> bool:
        step, gain = self._full_step()
        unseen = gain <= np.sum(self.best.noise**2) or np.abs(step).max() < _LEAST_STEP
        return bool(unseen or self._gain() <= _NEARLY)

    def _jacobian(self) -> RealArray:
        gain, before = self._gain(), self._last_gain
        self._last_gain = gain
        if gain <= 1 or (gain <= _NEARLY and gain > _SLOW * before):
            raise _Settled
        return self.best.jacobian

    def _descend(self, most: int) -> None:
        """Go on from the best model, until it settles or `most` models have been tried in all."""
        from scipy.optimize import least_squares

        own, scales = self._parameters, _LINEAR * self._sizes
        origin = np.arcsinh(self.best.trial.point / scales)

        def place(step: RealArray) -> RealArray:
            return np.clip(origin + _FIRST_STEP * step, -50, 50)

        def residuals(step: RealArray) -> RealArray:
            return self._residuals(scales * np.sinh(place(step)))

        def jacobian(step: RealArray) -> RealArray:
            return self._jacobian() * _FIRST_STEP * scales * np.cosh(place(step))

        low, high = (np.arcsinh(np.array([own.low, own.high]) / scales) - origin) / _FIRST_STEP
        with contextlib.suppress(_Settled):
            least_squares(
                residuals,
                np.zeros(len(origin)),
                jacobian,
                (low, high),
                ftol=1e-12,
                xtol=_LEAST_STEP,
                gtol=None,
                x_scale=1.0,
                max_nfev=max(most - self.evaluations, 0) + 1,
            )

    def run(self, most: int) -> None:
        """From rough solves to checked ones, trying about `most` models in all."""
        self._descend(most)
        self.best = self._try(self.best.trial.point, rough=False).completed()
        for _ in range(_ROUNDS):
            self._descend(most)
            before, self.best = self.best, self.best.settled()
            if np.allclose(before.residuals, self.best.residuals, 1e-6, 1e-6):
                break

    def retry_unfolded(self, most: int) -> None:
        """Phases that are compared modulo 180° leave false minima, so try once without that."""
        best = self.best
        unfolded = [own.unfolded(one) for own, one in zip(best.series, best.readings, strict=True)]
        if unfolded == best.series or self.evaluations >= most:
            return
        other = Search(replace(self._start, series=unfolded))
        other.run(most - self.evaluations)
        self.evaluations += other.evaluations
        if other.best.chi2 < best.chi2:
            self.best, self.rejected = other.best, other.rejected
