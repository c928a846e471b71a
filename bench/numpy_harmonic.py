"""The harmonic formulation in NumPy, for l = 0, as a baseline. Its grid is given, not chosen."""

from functools import cache

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs, gmres


@cache
def _rule(order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _grid(sqrt_t, beta, size, reach):
    """Through P₁ with r - P₁ ∝ u² on both sides, then level, with a logarithmic and a tail map."""
    corner, p = sqrt_t - 1j, np.sqrt(-1 - sqrt_t**2)
    nodes, weights = [], []
    if corner.imag > 0:
        u, w = _rule(size // 6)
        nodes, weights = [corner * (1 - u * u)], [2 * corner * u * w]
    start, power = (corner, 2) if corner.imag > 0 else (0, 1)
    scale, far = min(abs(corner), abs(p)), reach * (1 + beta)
    u, w = _rule(2 * size // 3)
    length = np.arcsinh((far / scale) ** (1 / power))
    nodes.append(start + scale * np.sinh(length * u) ** power)
    weights.append(
        scale * power * np.sinh(length * u) ** (power - 1) * np.cosh(length * u) * length * w
    )
    u, w = _rule(size // 6)
    return np.concatenate([*nodes, start + far / u]) + 0j, np.concatenate(
        [*weights, far * w / u**2]
    )


def _kernel(outer, inner, beta, n):
    """2 k_n / (n + 1), as [n][outer][inner]."""
    plus, minus = (outer + inner) ** 2 + beta**2, (outer - inner) ** 2 + beta**2
    leading = 4 / (np.sqrt(plus) + np.sqrt(minus)) ** 2
    step = (outer * inner * leading) ** 2
    terms = np.empty((len(n), *leading.shape), complex)
    for i, degree in enumerate(n):
        terms[i] = leading * (2 / (degree + 1))
        leading = leading * step
    return terms


def _operator(sqrt_t, beta, size, harmonics, reach):
    r, dr = _grid(sqrt_t, beta, size, reach)
    n = 2 * np.arange(harmonics)
    middle = r * r + sqrt_t**2 + 1
    roots = np.sqrt((r - sqrt_t) ** 2 + 1) * np.sqrt((r + sqrt_t) ** 2 + 1)
    w = 2 * r * sqrt_t / (middle + roots)
    # G_nn' is a sum of w^k over even k from |n - n'| to n + n'.
    sums = np.cumsum(w[:, None] ** (2 * np.arange(2 * harmonics)), axis=1)
    sums = np.pad(sums, ((0, 0), (1, 0)))
    index = np.arange(harmonics)
    g = sums[:, index + index[:, None] + 1] - sums[:, abs(index - index[:, None])]
    g *= (r**3 * dr * 4 / (middle + roots) ** 2 / (1 + w * w))[:, None, None]
    kernel = _kernel(r[:, None], r, beta, n)

    def weigh(psi):
        return (g @ psi.reshape(harmonics, -1).T[..., None]).transpose(1, 0, 2)

    return r, n, weigh, lambda psi: (kernel @ weigh(psi)).ravel()


def partial_wave(sqrt_t, beta, c, size, harmonics, reach):
    r, n, weigh, apply = _operator(sqrt_t, beta, size, harmonics, reach)
    p = np.sqrt(-1 - sqrt_t**2)
    source = (_kernel(p, r, beta, n) * (np.sqrt(2 / np.pi) * (-1.0) ** (n // 2))[:, None]).ravel()
    matrix = LinearOperator((source.size,) * 2, lambda psi: psi - c * apply(psi), dtype=complex)
    solution, _ = gmres(matrix, source, rtol=1e-9, restart=40, maxiter=2)
    born = 4 * np.pi**2 * c * np.log(1 + 4 * p * p / beta**2) / (p * p)
    return born + 4 * np.pi**3 * c * c * source @ weigh(solution).ravel()


def inverse_eigenvalue(sqrt_t, beta, size, harmonics, reach):
    r, _, _, apply = _operator(sqrt_t, beta, size, harmonics, reach)
    matrix = LinearOperator((r.size * harmonics,) * 2, apply, dtype=complex)
    start = np.ones(r.size * harmonics)
    return 1 / eigs(matrix, 1, v0=start, ncv=10, tol=1e-9, return_eigenvectors=False)[0]
