"""The simplest rational function that describes noisy samples, by weighted least squares.

With k terms its numerator has degree (k - 1) // 2 and its denominator k // 2, as a continued
fraction's have. Both are held as their values at the nodes, since powers of z are ill-conditioned.
"""

from dataclasses import dataclass

import numpy as np

from .._base.arguments import ComplexArray, RealArray

LINEAR_STEPS, NEWTON_STEPS = 6, 20
# How many more terms are tried after the last that helped, and while the misfit is unexplained.
PATIENCE, LONG_PATIENCE = 4, 12


@dataclass(frozen=True)
class Smoothed:
    """A least-squares fit at the nodes."""

    values: ComplexArray
    denominator: ComplexArray
    squares: float  # Σ |weight (f - value)|²
    terms: int


def _basis(z: ComplexArray, first: ComplexArray, count: int) -> ComplexArray:
    """Orthonormal columns that span `first` times 1, z, z², ... (Arnoldi's process)."""
    basis = np.zeros((len(z), count), dtype=complex, order="F")
    column = first / np.abs(first).max()
    for k in range(count):
        for _ in range(2):
            column = column - basis[:, :k] @ (column.conj() @ basis[:, :k]).conj()
        basis[:, k] = column / np.linalg.norm(column)
        column = z * basis[:, k]
    return basis


@dataclass(frozen=True)
class _Problem:
    z: ComplexArray
    f: ComplexArray
    weights: RealArray
    terms: int

    def _bases(self, denominator: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        basis = _basis(self.z, self.weights / denominator, self.terms // 2 + 1)
        return basis[:, : (self.terms + 1) // 2], basis

    def _fit(self, upper: ComplexArray, lower: ComplexArray, previous: ComplexArray) -> Smoothed:
        """The fit whose numerator and denominator are these, times `previous` / weights."""
        values, denominator = upper / lower, lower * previous / self.weights
        denominator /= np.abs(denominator).max()
        squares = float(np.sum(np.abs(self.weights * (self.f - values)) ** 2))
        usable = np.isfinite(squares) and np.abs(denominator).min() > 1e-250
        return Smoothed(values, denominator, squares if usable else np.inf, self.terms)

    def linear_step(self, denominator: ComplexArray) -> Smoothed:
        """Sanathanan and Koerner's step: minimise |p - f q| over the previous denominator."""
        upper, lower = self._bases(denominator)
        product = self.f[:, None] * lower
        projection = upper.conj().T @ product
        triangle = np.linalg.qr(product - upper @ projection, mode="r")
        b = np.linalg.svd(triangle)[2][-1].conj()
        return self._fit(upper @ (projection @ b), lower @ b, denominator)

    def newton_step(self, fit: Smoothed) -> Smoothed:
        """A Gauss-Newton step, shortened until it helps. It removes the linear steps' bias."""
        upper, lower = self._bases(fit.denominator)
        a, b = upper.conj().T @ (self.weights * fit.values), lower.conj().T @ self.weights
        # A common factor of p and q changes nothing, so q moves only at right angles to itself.
        across = np.linalg.svd(b.conj()[None])[2][1:].conj().T
        jacobian = np.hstack([upper, -fit.values[:, None] * (lower @ across)])
        step = np.linalg.lstsq(jacobian, self.weights * (self.f - fit.values), rcond=1e-14)[0]
        da, db = step[: len(a)], across @ step[len(a) :]
        for length in (1, 0.3, 0.1, 0.01):
            trial = self._fit(upper @ (a + length * da), lower @ (b + length * db), fit.denominator)
            if trial.squares < fit.squares:
                return trial
        return fit

    def solve(self, shorter: Smoothed) -> Smoothed:
        """The best fit from two starts: no denominator, and that of a fit with fewer terms."""
        best = Smoothed(shorter.values, shorter.denominator, shorter.squares, self.terms)
        try:
            for denominator in (shorter.denominator, np.ones_like(self.z)):
                for _ in range(LINEAR_STEPS):
                    fit = self.linear_step(denominator)
                    if np.isinf(fit.squares):
                        break
                    best, denominator = min(best, fit, key=lambda x: x.squares), fit.denominator
            for _ in range(NEWTON_STEPS):
                before, best = best, self.newton_step(best)
                if best.squares >= before.squares * (1 - 1e-3 / len(self.z)):
                    break
        except np.linalg.LinAlgError:
            pass  # The nodes cannot carry these degrees, and the best fit so far stands.
        return best


def smooth(
    z: ComplexArray,
    f: ComplexArray,
    sigma: RealArray,
    *,
    known: bool,
    parts: int,
    copies: int,
    max_terms: int,
) -> tuple[Smoothed, float]:
    """The fit whose every term is significant, and its scatter in units of `sigma`.

    `sigma` is the standard deviation of each of the 1 or 2 real `parts` of a value; unless it is
    `known`, only up to a factor. `copies` is 2 if each sample comes with its mirror image.
    z and f should be of order 1.
    """
    count, unit = len(z), float(sigma.min())
    weights = unit / sigma
    mean = np.full_like(f, np.average(f, weights=weights**2))
    best = fit = Smoothed(mean, np.ones_like(z), float(np.sum(abs(weights * (f - mean)) ** 2)), 1)
    # The gain in χ² that a term must bring. A pole and a root on the worst of n samples of pure
    # noise gain about 2 ln n; tests/sweeps/rvp_noise.py counts how often one gets through.
    price = copies * (7 + 1.5 * np.log(count))
    rounding = 1e-28 * float(np.mean(abs(weights * f) ** 2))

    def variance(fit: Smoothed) -> float:
        return fit.squares / (parts * max(count - fit.terms, 1))

    for terms in range(2, max_terms + 1):
        explained = not known or variance(best) < 2 * unit**2
        if terms > best.terms + (PATIENCE if explained else LONG_PATIENCE):
            break
        with np.errstate(all="ignore"):
            fit = _Problem(z, f, weights, terms).solve(fit)
        # Where the noise is larger than stated, the scatter decides what is significant.
        level = max(variance(fit), unit**2 if known else 0, rounding)
        if best.squares - fit.squares > price * (terms - best.terms) * level:
            best = fit
    return best, float(np.sqrt(variance(best))) / unit
