"""A fit by Σ residue / (x + pole), with poles that are positive or in conjugate pairs.

The poles are moved as in Gustavsen and Semlyen, "Rational approximation of frequency domain
responses by vector fitting", which keeps the sum real and lets it fall at infinity.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import ComplexArray, RealArray, check_size, complex_array
from .._base.errors import warn_accuracy

MAX_POINTS = 20_000
_ROUNDS = 25
_MAX_RESIDUE = 1e6
_LIGHT, _IDLE = 3e-2, 30
"""A pole is idle if it has less than this share of the largest residue, and adds less than so many
of the fit's deviations to half of the rows."""
_USELESS = 0.3
"""A fit that deviates by more is no fit."""


class _Table(NamedTuple):
    x: ComplexArray
    f: ComplexArray
    sizes: RealArray

    def rows(self, which: Any) -> "_Table":
        return _Table(self.x[which], self.f[which], self.sizes[which])


def _table(x: ComplexArray, f: ComplexArray) -> _Table:
    """Next to a zero of f, deviations are measured against its neighbours."""
    sizes = np.abs(f)
    turns = np.flatnonzero((f[1:] * f[:-1].conj()).real <= 0)
    for turn in turns:
        sizes[turn : turn + 2] = np.abs(f[max(turn - 1, 0) : turn + 3]).max()
    if not sizes.all():
        raise ValueError("values vanishes over a range, which no sum of poles does")
    return _Table(x, f, sizes)


def _columns(x: ComplexArray, poles: ComplexArray) -> ComplexArray:
    """Real functions of x. A pair of poles is listed once, and gives two."""
    terms = 1 / (x[:, np.newaxis] + poles)
    pairs, mirrors = terms[:, poles.imag > 0], 1 / (x[:, np.newaxis] + poles[poles.imag > 0].conj())
    return np.hstack([terms[:, poles.imag == 0], pairs + mirrors, 1j * (pairs - mirrors)])


def _solve(matrix: ComplexArray, table: _Table) -> RealArray:
    matrix, target = matrix / table.sizes[:, np.newaxis], table.f / table.sizes
    stacked = np.vstack([matrix.real, matrix.imag])
    norms = np.linalg.norm(stacked, axis=0)
    solution = np.linalg.lstsq(stacked / norms, np.r_[target.real, target.imag], rcond=1e-15)[0]
    return np.asarray(solution / norms, float)


def _moved(table: _Table, poles: ComplexArray, signed: bool) -> ComplexArray:
    """The zeros of the σ = 1 + Σ w/(x + pole) for which σf is best fitted with the same poles."""
    columns = _columns(table.x, poles)
    weights = _solve(np.hstack([columns, -table.f[:, np.newaxis] * columns]), table)[
        columns.shape[1] :
    ]
    real, pairs = poles[poles.imag == 0].real, poles[poles.imag > 0]
    matrix = np.diag(np.r_[real, pairs.real, pairs.real])
    first = len(real) + np.arange(len(pairs))
    matrix[first, first + len(pairs)], matrix[first + len(pairs), first] = pairs.imag, -pairs.imag
    drive = np.r_[np.ones(len(real)), np.full(len(pairs), 2.0), np.zeros(len(pairs))]
    zeros = np.linalg.eigvals(matrix + np.outer(drive, weights)).astype(complex)
    # A pole on the spacelike axis would be a tachyon.
    moved: ComplexArray = np.where((zeros.imag == 0) & (not signed), np.abs(zeros), zeros)[
        zeros.imag >= 0
    ]
    return moved


def _complete(table: _Table, poles: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """All the poles, with their residues."""
    weights = _solve(_columns(table.x, poles), table)
    real, pairs = poles[poles.imag == 0], poles[poles.imag > 0]
    own = weights[len(real) : len(real) + len(pairs)] + 1j * weights[len(real) + len(pairs) :]
    return np.r_[real, pairs, pairs.conj()], np.r_[weights[: len(real)], own, own.conj()]


def _deviation(table: _Table, poles: ComplexArray, residues: ComplexArray) -> float:
    fitted = (residues / (table.x[:, np.newaxis] + poles)).sum(axis=1)
    return float(np.max(np.abs(fitted - table.f) / table.sizes))


def _has_idle_lowest(
    table: _Table, poles: ComplexArray, residues: ComplexArray, error: float
) -> bool:
    """Whether the lowest pole follows only the noise. It would set a false threshold."""
    lowest = np.argmin(np.sqrt(poles).real)
    share = np.abs(residues[lowest] / (table.x + poles[lowest])) / table.sizes
    light = abs(residues[lowest]) < _LIGHT * np.abs(residues).max()
    return bool(light and np.median(share) < _IDLE * error)


def _fit(
    table: _Table, check: _Table, count: int, signed: bool
) -> tuple[ComplexArray, ComplexArray, float]:
    """The best fit with `count` poles to one table, and its deviation from that and another."""
    moduli = np.abs(table.x[table.x != 0])
    poles = np.geomspace(moduli.min(), 1.01 * moduli.max(), count + 2)[1:-1].astype(complex)
    best = poles, poles, np.inf
    for _ in range(_ROUNDS):
        try:
            with np.errstate(all="raise", under="ignore"):
                poles = _moved(table, poles, signed)
                found = _complete(table, poles)
                error = max(_deviation(table, *found), _deviation(check, *found))
        except (FloatingPointError, np.linalg.LinAlgError):
            break
        sizes = np.abs(found[1])
        usable = 0 < sizes.min() <= sizes.max() <= _MAX_RESIDUE and len(set(found[0])) == count
        if usable and error < best[2] and (signed or not _has_idle_lowest(table, *found, error)):
            best = *found, error
    return best


def _tables(p_squared: object, values: object) -> tuple[_Table, _Table]:
    """The rows to fit, and others between them that only measure the error."""
    x = complex_array("p_squared", p_squared)
    check_size("p_squared", x.size, MAX_POINTS)
    if x.ndim != 1 or len(np.unique(x)) < max(x.size, 4):
        raise ValueError("p_squared must be a list of at least 4 different numbers")
    if values is None:
        raise TypeError("values is missing; give the propagator at p_squared, or a function for it")
    if callable(values):
        function: Callable[[Any], Any] = values
        x = np.sort(x)
        x = np.insert(x, range(1, x.size), (x[1:] + x[:-1]) / 2)
        values = function(x.copy() if x.imag.any() else x.real.copy())
    f = complex_array("values", values)
    if f.shape != x.shape:
        raise ValueError(f"values must have the shape of p_squared, {x.shape}, not {f.shape}")
    order = np.argsort(x)
    whole = _table(x[order], f[order])
    held_out = np.arange(x.size) % 2 == 1
    held_out[-1] = False
    return whole.rows(~held_out), whole.rows(held_out)


def fit_pole_sum(
    p_squared: object, values: object, most: int, rtol: float | None, *, signed: bool = False
) -> tuple[ComplexArray, ComplexArray, float]:
    """The poles, the residues, and the largest relative deviation at any row.

    If they are `signed`, real poles may be negative.
    """
    table, check = _tables(p_squared, values)
    best = _fit(table, check, 1, signed)
    for count in range(2, min(most, len(table.x) // 2) + 1):
        if best[2] <= (rtol or 1e-13) or (rtol is None and count > len(best[0]) + 4):
            break
        trial = _fit(table, check, count, signed)
        if trial[2] < 0.5 * best[2] or trial[2] <= (rtol or 0):
            best = trial
    poles, residues, error = best
    if not error < _USELESS:
        raise ValueError(
            f"no sum of up to {most} poles follows values, which must fall as 1/p² or faster and "
            "have no pole at spacelike momenta; give the propagator, not its dressing function"
        )
    if rtol is not None and error > rtol:
        warn_accuracy(f"the fit missed rtol={rtol:g}; its .error is {error:.1e}")
    order = np.lexsort((poles.imag, poles.real))
    # The margin covers a maximum that falls between two rows.
    return poles[order], residues[order], 1.2 * error + 1e-15
